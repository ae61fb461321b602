import pytest

from fwi.core.errors import InputError
from fwi.tables.numeric import counts
from fwi.tables.table import Context, open_sheet


def test_a_percentage_is_no_count(write):
    context = Context()
    counts(open_sheet(write("places.csv", "place,capacity\na,100%\nb,2\n"), context).table(), 1)
    with pytest.raises(InputError, match=r"row 2.*percentage"):
        context.problems.check()
