"""`python -m bootlib` is the `bootlib` command."""

import sys

from bootlib.cli import main

if __name__ == "__main__":
    sys.exit(main())
