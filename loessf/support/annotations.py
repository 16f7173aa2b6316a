"""typing.Unpack, which Python 3.10 lacks."""

import sys
from typing import TYPE_CHECKING, Any

if sys.version_info >= (3, 11):
    from typing import Unpack
elif TYPE_CHECKING:
    from typing_extensions import Unpack
else:

    class Unpack:
        def __class_getitem__(cls, keywords: Any) -> Any:
            return Any


__all__ = ["Unpack"]
