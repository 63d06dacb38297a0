"""Split a test suite over three machines, so that the slowest one finishes as early as possible."""

import json
from pathlib import Path

import ksubsetsum as kss

durations = json.loads(Path(__file__).with_name("durations.json").read_text(encoding="utf-8"))

# Measured durations carry many meaningless digits; decimals=3 works in milliseconds.
result = kss.partition(durations, 3, decimals=3, time_limit=10)
for tests, seconds in zip(result.groups, result.sums, strict=True):
    print(f"{seconds:6.2f} s  {' '.join(tests)}")
print(f"The slowest shard takes {result.objective} s ({result.status}).")
