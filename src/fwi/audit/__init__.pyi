# What only some logs need, as `audit.beacon`, loads on first use.
from . import beacon as beacon
from . import differences as differences
from . import forecast as forecast
from . import schema as schema
from . import series as series
