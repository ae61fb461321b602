"""The mixers: what happens on tails. They know nothing of panels or assignments. Each loads when it is named."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
