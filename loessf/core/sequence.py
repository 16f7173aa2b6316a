"""The order in which the routines may be called."""

from loessf.core.errors import status_error
from loessf.core.layout import BUILT, DIRECT, SIZED


def check_order(call: str, seq: int, *, sized: bool, setlf: bool) -> None:
    """Raise SequenceError unless `call` may run in state `seq`.

    `sized` is False for a workspace from loread, which has no room for data.
    """
    code = 0
    if call == "lowesb":
        if seq == BUILT:
            code = 174
        elif seq not in (SIZED, DIRECT) or not sized:
            code = 171
    elif call == "lowesf":
        if not SIZED <= seq <= 174 or not sized:
            code = 171
    elif seq != BUILT:
        code = 172 if seq == DIRECT else 173
    elif call in ("lowesl", "lowesr") and not setlf:
        code = 175
    if code:
        raise status_error(code, call)
