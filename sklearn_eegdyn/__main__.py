"""``python -m sklearn_eegdyn`` is the ``eegdyn`` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
