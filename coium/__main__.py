"""`python -m coium` is the `coium` command."""

import sys

from coium.cli import main

if __name__ == "__main__":
    sys.exit(main())
