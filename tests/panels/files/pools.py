"""The sample pool, and ways to vary it."""

import csv
import io
from pathlib import Path

from fwi.panels.files.reader import read_panel

CASES = Path(__file__).parent / "cases"


def case(name="", **keys):
    """A case holds only the files that differ from the two beside it."""
    people, quotas = (
        CASES / name / file if (CASES / name / file).exists() else CASES / file for file in ("people.csv", "quotas.csv")
    )
    return read_panel(keys.pop("people", people), **{"quotas": quotas, "size": 12} | keys)


def rows(name=""):
    return list(csv.DictReader((CASES / name / "people.csv").read_text().splitlines()))


def as_csv(records):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(records[0]))
    writer.writeheader()
    writer.writerows(records)
    return text.getvalue()


def seats(reading):
    return {(quota.column, quota.value): (quota.min, quota.max) for quota in reading.instance.quotas}


def answers(reading, name):
    column = next(column for column in reading.instance.columns if column.name == name)
    return [column.levels[at] for at in column.values]


def features(reading):
    return [column.name for column in reading.instance.columns if column.feature]


def content(reading):
    """All that an instance holds but its weights."""
    pool = reading.instance
    columns = [(column.name, column.levels, column.values.tolist(), column.feature) for column in pool.columns]
    return pool.ids, pool.size, columns, pool.quotas, pool.households.tolist()


def doubts(reading):
    return " ".join(doubt.text for doubt in reading.warnings)
