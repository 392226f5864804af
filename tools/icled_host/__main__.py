import sys

from icled_host.cli import main

sys.exit(main())
