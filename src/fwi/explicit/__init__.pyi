from .files.api import read as read
from .instance import Best as Best
from .instance import ExplicitInstance as ExplicitInstance
from .instance import Given as Given
