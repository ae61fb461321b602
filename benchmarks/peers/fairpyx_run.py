"""Run in fairpyx's own environment, on a JSON file of bids. Prints the seconds that one round-robin takes."""

import json
import sys
import time
from pathlib import Path

import fairpyx

data = json.loads(Path(sys.argv[1]).read_text())
valuations = {f"r{agent}": {f"p{item}": bid for item, bid in enumerate(row)} for agent, row in enumerate(data["bids"])}
conflicts = {f"r{agent}": {f"p{item}" for item in items} for agent, items in enumerate(data["conflicts"])}
times = []
for _ in range(3):
    start = time.perf_counter()
    instance = fairpyx.Instance(valuations, agent_capacities=data["load"], item_capacities=3, agent_conflicts=conflicts)
    fairpyx.divide(fairpyx.algorithms.round_robin, instance=instance)
    times.append(time.perf_counter() - start)
print(min(times))
