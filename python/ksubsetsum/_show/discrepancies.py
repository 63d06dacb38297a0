"""Says what may have gone wrong between lines that share a reference but do not add up."""

from .._numbers.units import Units


def cause_of(left: int, right: int, units: Units) -> str:
    """From the sums of the two sides, in the core's integers."""
    if left == right:
        return "the amounts agree, but the dates or keys do not"
    if left == -right:
        return "opposite signs"
    if left * right <= 0:
        return "the amounts differ"
    # In cents, or in whatever finer steps the amounts have.
    steps = next((10**places for places in range(2, 19) if 10**places % units.scale == 0), units.scale)
    paid, billed = (str(abs(each) * steps // units.scale) for each in (left, right))
    if paid.rstrip("0") == billed.rstrip("0") and abs(len(paid) - len(billed)) <= 3:
        return "a shifted decimal point"
    if len(paid) == len(billed):
        slips = [(one, other) for one, other in zip(paid, billed, strict=True) if one != other]
        if len(slips) == 2 and slips[0] == slips[1][::-1]:
            return "digits transposed"
    return "part payment" if abs(left) < abs(right) else "overpayment"
