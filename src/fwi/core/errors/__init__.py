"""The failures that a user is told about, and the advice that comes with them. Each part loads when it is named."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
