"""Lotteries that mix fairness and welfare. `__init__.pyi` lists the public API, whose names load on first use."""

import lazy_loader

from fwi.version import VERSION as __version__

__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
__all__ = [*_names, "__version__"]
