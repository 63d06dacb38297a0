"""Cut an order from as few 6 m bars as possible, or as much of it as possible from the offcuts in stock."""

import itertools

import ksubsetsum as kss

BAR = 6000  # all lengths in millimetres
ORDER = {2450: 4, 1830: 5, 1200: 6, 940: 4, 615: 5}  # length: pieces
OFFCUTS = [4100, 3300, 2700]

pieces = [length for length, count in ORDER.items() for _ in range(count)]

# Any sum from 0 to BAR is within BAR of the target 0.
for bars in itertools.count(sum(pieces) // BAR):
    if plan := kss.solve(pieces, [0] * bars, tolerance=BAR, use_all=True):
        break
print(f"The order needs {bars} bars:")
for cuts, length in zip(plan.groups, plan.sums, strict=True):
    print(f"  {' + '.join(map(str, cuts))}, leaving {BAR - length}")

result = kss.multiple_subset_sum(pieces, OFFCUTS)
print(f"The offcuts yield {result.objective} of their {sum(OFFCUTS)} mm:", *result.groups)
