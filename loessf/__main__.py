import sys

from loessf.cli import main

sys.exit(main())
