"""The released name of icled_host.flash.device."""

import sys

from icled_host.flash import device

sys.modules[__name__] = device
