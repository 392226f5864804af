"""The released name of icled_host.flash.startup_script."""

import sys

from icled_host.flash import startup_script

sys.modules[__name__] = startup_script
