"""Run in sortition-algorithms' own environment: people, quotas, seats, algorithm."""

import csv
import sys
from pathlib import Path

from sortition_algorithms import Settings, read_in_features, read_in_people, run_stratification

people_file, quota_file, seats, algorithm = sys.argv[1:]
quota_rows = list(csv.reader(Path(quota_file).read_text().splitlines()))[1:]
header = ["feature", "value", "min", "max"]
features, *_ = read_in_features(header, [dict(zip(header, row[:4], strict=True)) for row in quota_rows], int(seats))
rows = [row | {"row": str(at)} for at, row in enumerate(csv.DictReader(Path(people_file).read_text().splitlines()))]
settings = Settings(id_column="row", columns_to_keep=[], selection_algorithm=algorithm, random_number_seed=1)
people, _ = read_in_people(list(rows[0]), rows, features, settings)

succeeded, _, report = run_stratification(features, people, int(seats), settings)
if not succeeded or "not available" in report.as_text().lower():
    sys.exit(report.as_text())
