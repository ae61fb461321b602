"""What a panel's public files state."""

import numpy as np

from fwi.core.arrays import Ints
from fwi.domains.claims import Claims, Target
from fwi.panels.files.labels import as_written
from fwi.panels.instance import PanelInstance


def claims(instance: PanelInstance, solution: Ints | None) -> Claims:
    """The size of the pool and of the panel, its features, and each quota."""
    people = len(instance.ids)
    features = ", ".join(column.name for column in instance.columns if column.feature) or "nothing"
    sentences = {
        r"([\d,]+) seats? for a pool of ([\d,]+) ": (instance.size, people),
        r"[\d,]+ seats? for a pool of [\d,]+ \w+, compared on: (.*?)\.(?: Fair lottery: |$)": (features,),
        r"Seats kept from an earlier draw: ([\d,]+)\.": (len(instance.kept),),
        r"([\d,]+) of the ([\d,]+) seats are kept from an earlier": (len(instance.kept), instance.size),
        r"People excluded from this draw: ([\d,]+)\.": (len(instance.excluded),),
    }
    in_pool = instance.quota_counts(np.arange(people)[None, :])[0].tolist()
    seats = [None] * len(in_pool) if solution is None else instance.quota_counts(solution[None, :])[0].tolist()
    targets = [
        Target(quota.column, quota.value, quota.min, quota.max, count / people, taken, as_written(instance, quota))
        for quota, count, taken in zip(instance.quotas, in_pool, seats, strict=True)
    ]
    return Claims(sentences, targets, "quotas_in_seats.csv")
