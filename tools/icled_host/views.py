"""The released name of icled_host.render."""

import importlib
import pkgutil
import sys

from icled_host import render

for _module in pkgutil.iter_modules(render.__path__):
    sys.modules[f"{__name__}.{_module.name}"] = importlib.import_module(
        f"{render.__name__}.{_module.name}"
    )
sys.modules[__name__] = render
