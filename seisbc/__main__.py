"""`python -m seisbc` is the `seisbc` command."""

import sys

from .cli import main

sys.exit(main())
