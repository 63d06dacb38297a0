"""The cells of a file in one block of bytes. Only those that are asked for become strings."""

import numpy as np
from numpy.typing import NDArray

type Indices = NDArray[np.intp]
type Mask = NDArray[np.bool_]

# Work is done in pieces that stay in the cache.
_BLOCK = 100_000
_CELLS_AT_A_TIME = 4_000
_FEW = 64  # cells, which are quicker to slice one by one


class Typed(str):
    """A cell that its format marks as a number, so that a point in it is the decimal mark."""

    __slots__ = ()


class Cells:
    """`data` is UTF-8 with a zero byte after each cell. The last cell is an extra, empty one, at position -1."""

    def __init__(self, data: bytes, typed: Mask | None = None) -> None:
        self.data = data
        self.typed = typed
        self._bytes = np.frombuffer(data, np.uint8)
        starts = range(0, len(data), _BLOCK)
        zeros = [np.flatnonzero(self._bytes[start : start + _BLOCK] == 0).astype(np.int32) + start for start in starts]
        bounds = np.concatenate([np.full(1, -1, np.int32), *zeros])
        self._ends = bounds[1:]
        self._sizes = self._ends - bounds[:-1]  # with the zero

    @classmethod
    def of(cls, texts: list[str], may_be_typed: bool = False) -> Cells:
        typed = np.array([*(type(text) is Typed for text in texts), False]) if may_be_typed else None
        return cls(encoded("\0".join([*texts, "", ""])), typed)

    def is_empty(self, places: Indices | slice) -> Mask:
        return np.asarray(self._sizes[places] == 1)

    def take(self, places: Indices) -> list[str]:
        texts: list[str] = []
        for first in range(0, len(places), _CELLS_AT_A_TIME):
            texts += decoded(self._gathered(places[first : first + _CELLS_AT_A_TIME])).split("\0")
            texts.pop()
        for index in () if self.typed is None else np.flatnonzero(self.typed[places]).tolist():
            texts[index] = Typed(texts[index])
        return texts

    def _gathered(self, places: Indices) -> bytes:
        sizes, ends = self._sizes[places], self._ends[places] + 1
        if len(places) <= _FEW or sizes.max() > _BLOCK:
            return b"".join(
                self.data[end - size : end] for end, size in zip(ends.tolist(), sizes.tolist(), strict=True)
            )
        offsets = np.repeat(ends - np.cumsum(sizes), sizes)
        offsets += np.arange(len(offsets))
        return self._bytes.take(offsets).tobytes()


def encoded(text: str) -> bytes:
    """JSON can hold half of a surrogate pair."""
    return text.encode("utf-8", "surrogatepass")


def decoded(data: bytes) -> str:
    return data.decode("utf-8", "surrogatepass")
