"""Many decimals with the same number of places, held as one array of integers."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class FixedPoint:
    """Entry i is integers[i] / 10**places. A million Decimal objects would take longer to make than to split."""

    integers: NDArray[np.int64]
    places: int  # from 1 to 18

    def __len__(self) -> int:
        return len(self.integers)

    def __getitem__(self, position: int) -> Decimal:
        return Decimal(f"{self.integers[position]}E-{self.places}")

    def __iter__(self) -> Iterator[Decimal]:
        return map(Decimal, self.texts())

    def texts(self) -> list[str]:
        """Each number as it is printed."""
        wholes, parts = np.divmod(np.abs(self.integers), 10**self.places)
        distinct, which = np.unique(parts, return_inverse=True)
        tails = np.array([f".{part:0{self.places}}" for part in distinct.tolist()], object)[which].tolist()
        texts = [f"{whole}{tail}" for whole, tail in zip(wholes.tolist(), tails, strict=True)]
        for position in np.flatnonzero(self.integers < 0).tolist():
            texts[position] = "-" + texts[position]
        return texts
