import sys

from econokin.cli import main

sys.exit(main())
