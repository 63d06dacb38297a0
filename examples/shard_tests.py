"""Split a test suite over three machines of different speeds, so that the last one finishes as early as possible."""

import json
from pathlib import Path

import ksubsetsum as kss

durations = json.loads(Path(__file__).with_name("durations.json").read_text(encoding="utf-8"))
speeds = {"large": 2, "small-1": 1, "small-2": 1}

# Measured durations carry many meaningless digits; decimals=3 works in milliseconds.
result = kss.partition(durations, shares=speeds, decimals=3, time_limit=10)
for (machine, speed), tests, work in zip(speeds.items(), result.groups, result.sums, strict=True):
    print(f"{machine:8} {work / speed:6.2f} s  {' '.join(tests)}")
print(f"The last machine finishes after {float(result.objective):.2f} s ({result.status}).")
