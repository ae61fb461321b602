# What only some logs need, as `audit.beacon`, loads on first use.
from . import beacon as beacon
from . import differences as differences
from . import forecast as forecast
from . import older as older
from . import schema as schema
from . import seeds as seeds
from . import series as series
