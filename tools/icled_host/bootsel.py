"""The released name of icled_host.flash.bootsel."""

import sys

from icled_host.flash import bootsel

sys.modules[__name__] = bootsel
