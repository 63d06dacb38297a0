"""What the stored pickles hold. `python objects.py FILE` writes them with the installed package.

format_1.pickle was written so by the release bef0d31. Add a file for each new format, and never rewrite an old one.
The results of `pack`, which format 1 did not have, are in files whose names start with "packings". Likewise
"reconciliations" and "evidence" have those of `reconcile`, "measures" those of `closest`, shares and loads, and
"tables" the tables of the power series and of forced options. numpy1_2.pickle has three of these objects as NumPy 1.26
pickles them, with protocols 4 and 5, which name different functions of NumPy.
"""

import pickle
import sys
from datetime import date
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np

import ksubsetsum as kss

FIELDS = "status", "indices", "groups", "unused", "sums", "objective", "bound", "missed", "method", "seconds"


def objects():
    return {
        "plain": kss.solve([8, 1, 20, 6], [9, 6]),
        "infeasible": kss.solve([3, 4], 6),
        "labelled": kss.solve(
            {"x": Decimal("2.50"), "y": Decimal("-0.25"), "z": 4}, {"May": 2.25, "June": 9}, partial=True
        ),
        "numbered": kss.solve({1001: 5, 1002: 7}, 7),
        "rounded": kss.partition(np.array([0.26, 1.5, 1.74], np.float32), 2, decimals=1),
        "fractions": kss.multiple_subset_sum([Fraction(2, 3), Fraction(1, 7)], [0.5]),
        "ratio": kss.subset_sum_ratio([5, 6, 14]),
        "table": kss.reachable_sums([2, 7, 70], (9, 80)),
        "sized table": kss.reachable_sums([2, 7, 9], (9, 11), max_size=(1, 2), method="randomized"),
    }


def packings():
    bins = {"long": Decimal("9.5"), "short": 5}
    return {
        "packed": kss.pack({"a": 4, "b": 5}, bins, counts=[2, 1], costs=[2.5, 2], stock=[1, None], kerf=Fraction(3, 4)),
        "too large": kss.pack([4, 7], 6),
    }


def reconciliations():
    bank = {"a": Decimal("10.00"), "b": 4.5, "c": 7}
    days = ([date(2025, 1, 2)] * 3, np.array(["2025-01-03"] * 4, "datetime64[D]"))
    return {
        "dated": kss.reconcile(bank, np.array([6, 4.01, 4.5, 4.5]), tolerance=0.01, dates=days, days=1),
        "one side": kss.reconcile([Fraction(1, 3), 5, Fraction(-1, 3)], dates=[1, 2, 3], days=2),
    }


def evidence():
    references = ["inv 1041", "", "1044"], ["INV-1041", "INV-1042", "INV-1043", "INV-1044"]
    rules = {"references": references, "fee": (0.02, 0), "dates": ([5] * 3, [1] * 4), "lag": (0, 9)}
    return {"explained": kss.reconcile([98, 29, 640], [100, 29, 29, 604], **rules)}


def measures():
    return {
        "closest": kss.closest([3, 8], {"May": Decimal("3.25")}),
        "weighted": kss.partition([6, 3], shares={"a": 0.5, "b": 0.25}, loads={"a": 0, "b": 0.5}),
    }


def tables():
    return {
        "series": kss.reachable_sums([2, 7, 9], (9, 11), max_size=2, method="power_series"),
        "forced": kss.reachable_sums([2, 7, 9], (9, 11), method="deterministic", sumset="shift", modulus=5),
    }


def content(stored):
    if isinstance(stored, kss.Reconciliation):
        fields = "status", "matches", "unmatched_left", "unmatched_right", "objective", "bound", "method", "seconds"
        return repr([*(getattr(stored, field) for field in fields), stored.to_pandas().astype(str)["date"].tolist()])
    if isinstance(stored, kss.Result):
        return repr([str(stored).splitlines()[0], *(getattr(stored, field) for field in FIELDS)])
    points = [tuple(point) for point in np.argwhere(stored.to_numpy()).tolist()]
    assert all(stored.witness(point) for point in points)
    return repr([stored.shape, stored.method, len(stored), points])


if __name__ == "__main__":
    path = Path(sys.argv[1])
    later = {each.__name__: each for each in (packings, reconciliations, evidence, measures, tables)}
    made = later.get(path.name.split("_")[0], objects)()
    path.write_bytes(pickle.dumps({name: (each, content(each)) for name, each in made.items()}, 2))
