"""The passes of `reconcile(strategy="evidence")` by brute force, apart from chance, to judge small ledgers by."""

import random
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import NamedTuple

import ksubsetsum as kss


class Line(NamedTuple):
    side: int
    day: int
    key: str  # "" if it is missing
    amount: int
    numbers: tuple[int, ...]  # in its reference
    position: int


def sums_of(lines):
    return [sum(line.amount for line in lines if line.side == side) for side in (0, 1)]


def most_disjoint(sets):
    @cache
    def most(rest):
        if not rest:
            return 0
        line = min(min(each) for each in rest)
        taken = (1 + most(frozenset(x for x in rest if not x & each)) for each in rest if line in each)
        return max(most(frozenset(x for x in rest if line not in x)), *taken)

    return most(frozenset(sets))


class Books(NamedTuple):
    """With one side, its negative lines are given here as side 1, with their signs changed."""

    lines: list[Line]
    two_sided: bool = True
    days: int | None = None
    lag: tuple[int, int] | None = None
    tolerance: int = 0
    fee: tuple[Fraction, int] = (0, 0)
    max_size: int = 4
    rejected: tuple[frozenset[Line], ...] = ()

    def sides(self):
        if not self.two_sided:
            return [sorted(self.lines, key=lambda line: line.position)]
        return [sorted((x for x in self.lines if x.side == side), key=lambda x: x.position) for side in (0, 1)]

    def solve(self, *skipped, **options):
        sides = self.sides()

        def column(entry_of):
            return tuple([entry_of(line) for line in side] for side in sides)

        options |= {"keys": column(lambda x: x.key), "references": column(lambda x: ", ".join(map(str, x.numbers)))}
        options |= {"tolerance": self.tolerance, "max_size": self.max_size, "days": self.days, "lag": self.lag}
        options |= {"fee": self.fee} if self.two_sided else {}
        options |= {} if self.days is self.lag is None else {"dates": column(lambda x: x.day)}
        reject = [
            [[at for at, x in enumerate(side) if x in each] for side in (*sides, [])[:2]] for each in self.rejected
        ]
        amounts = column(lambda x: -x.amount if x.side and not self.two_sided else x.amount)
        return kss.reconcile(*amounts, **options, reject=reject, _without=tuple(f"evidence.{x}" for x in skipped))

    def lines_of(self, match):
        indices = match.left_indices, match.right_indices
        return frozenset(side[at] for side, own in zip(self.sides(), indices, strict=False) for at in own)

    def may_join(self, lines):
        if len({line.key for line in lines} - {""}) > 1:
            return False
        days = [line.day for line in lines]
        if self.lag is None:
            return max(days) - min(days) <= (self.days or 0)
        if len({line.side for line in lines}) == 1:
            return max(days) - min(days) <= max(map(abs, self.lag))
        return all(self.lag[0] <= x.day - y.day <= self.lag[1] for x in lines for y in lines if x.side < y.side)

    def fits(self, lines, fit):
        left, right = sums_of(lines)
        if fit == "exact" or left == right or left * right <= 0:
            return fit == "exact" and left == right
        count, short = sum(line.side for line in lines), abs(right) - abs(left)
        fee = int(self.fee[0] * abs(right) + self.fee[1] * count)
        return max(fee - count, 1) <= short <= fee if fit == "fee" else -self.tolerance <= short <= fee + self.tolerance

    def is_rejected(self, lines):
        return any(
            each == lines or (each < lines and (self.fits(each, "exact") or self.fits(each, "loose")))
            for each in self.rejected
        )

    def allows(self, lines, fit):
        return self.may_join(lines) and self.fits(lines, fit) and not self.is_rejected(lines)


class Passes:
    """Each method gives the sets of free lines that a pass tries."""

    def __init__(self, books):
        self.books, self.free = books, set(books.lines)

    def subsets(self, size):
        return [frozenset(x) for x in combinations(self.free, size) if len({line.side for line in x}) == 2]

    def links(self, line):
        shares = (x for x in self.free if x.side != line.side and set(x.numbers) & set(line.numbers))
        return {other for other in shares if self.books.may_join({line, other})}

    def linked(self):
        sets = []
        for line in (x for x in self.free if x.side == 0):
            holders = [[x for x in self.books.lines if n in x.numbers and x != line] for n in line.numbers]
            alone = {x[0] for x in holders if len(x) == 1 and x[0].side}
            alone = {x for x in alone if x.amount == line.amount or len({x.key, line.key} - {""}) < 2}
            if links := self.links(line) or alone & self.free:
                joined = frozenset({line, *links}.union(*(each for each in sets if each & links)))
                sets = [each for each in sets if not each & links] + [joined]
        return sets

    def references(self, fit, with_reversals=False):
        found = []
        for line in self.free:
            links = self.links(line)
            some = [frozenset({line, *x}) for n in range(1 + line.side, len(links) + 1) for x in combinations(links, n)]
            fitting = [each for each in some if self.books.allows(each, fit)]
            found += fitting[-1:] if fitting and fitting[-1] > links else fitting
        found += [x for x in self.linked() if self.is_many_to_many(x) and not any(x & each for each in found)]
        shared = (x for x in self.reversals() if set.intersection(*(set(line.numbers) for line in x)))
        return found + list(shared) * with_reversals

    def is_many_to_many(self, lines):
        return 2 <= sum(line.side for line in lines) <= len(lines) - 2

    def batches(self, fit, only_whole):
        for anchor in (line for line in self.free if line.amount):
            for key in {line.key for line in self.free}:
                near = [
                    x for x in self.free if x.side != anchor.side and x.key == key and self.books.may_join({anchor, x})
                ]
                for sign in (1, -1, 0):
                    own = sorted(x for x in near if not sign or (x.amount < 0) == (sign < 0))
                    days = sorted({line.day for line in own})
                    for first, last in [(x, y) for x in days for y in days if x <= y]:
                        lot = [line for line in own if first <= line.day <= last]
                        is_mixed = min(x.amount for x in lot) < 0 < max(x.amount for x in lot)
                        if (sign or is_mixed) and (first == last or lot == own or not only_whole):
                            joins = self.books.may_join({anchor, *lot})
                            kept = self.without_reversals(lot)
                            if joins and sum(line.amount != 0 for line in kept) > 1:
                                yield frozenset({anchor, *(kept if key and fit == "exact" else lot)})

    def without_reversals(self, lot):
        kept = []
        for line in sorted(lot, key=lambda line: abs(line.amount)):
            cancels = kept and kept[-1].amount == -line.amount != 0 and self.books.may_join({kept[-1], line})
            kept = kept[:-1] if cancels else [*kept, line]
        return kept

    def reversals(self):
        return [frozenset((x, y)) for x, y in combinations(self.free, 2) if x.side == y.side and x.amount]

    def groups(self, size):
        return [each for each in self.subsets(size) if all(line.amount for line in each)]

    def whole_keys(self):
        least, most = self.books.lag or (0, self.books.days or 0)
        sets, before = [], None
        for key, day, line in sorted((x.key, x.day + least * x.side, x) for x in self.free if x.key):
            if before is None or before < (key, day - (most - least)):
                sets.append(set())
            sets[-1].add(line)
            before = key, day
        return [frozenset(each) for each in sets if self.is_many_to_many(each)]

    def __iter__(self):
        """The fit and the tries of each pass. None stands where the discrepancies are noted."""
        books = self.books
        inexact = ["fee"] * any(books.fee) + ["loose"] * bool(any(books.fee) or books.tolerance)
        # Numbers of three digits or fewer, and words, would have their turns in the later ones of these.
        for fit in ["exact", *inexact] * 2:
            yield fit, self.references(fit, with_reversals=True)
        yield None, self.linked()
        yield "exact", self.references("exact")
        yield "exact", self.batches("exact", only_whole=True)
        yield "exact", self.subsets(2)
        yield "exact", self.batches("exact", only_whole=False)
        yield "exact", self.reversals() * books.two_sided
        for fit in ["exact", *inexact]:
            if fit != "exact":
                yield fit, self.references(fit)
                yield fit, [*self.subsets(2), *self.batches(fit, only_whole=False)]
            for size in range(3, min(books.max_size, len(books.lines)) + 1):
                yield fit, self.groups(size)
            yield fit, self.whole_keys()


def check(books, result):
    """Each pass must have made as many matches as it can, or if that is not claimed, have left none to add."""
    passes, pending = Passes(books), {books.lines_of(match): match for match in result.matches}
    lost, discrepancies = [], []
    for fit, tries in passes:
        if fit is None:
            discrepancies = [each for each in tries if not books.is_rejected(each)]
            continue
        candidates = {each for each in tries if books.allows(each, fit)}
        against = {x for x in candidates if any(x & each and not x >= each for each in discrepancies)}
        made = candidates & pending.keys() - {x for x in against if any(x & y for y in candidates - {x})}
        if result.status == "optimal":
            assert len(made - against) == most_disjoint(candidates - against), (fit, candidates)
        assert all(any(each & x for x in made) for each in candidates - against), (fit, candidates)
        for lines in made:
            match = pending.pop(lines)
            rivals = [x for x in [*candidates, *lost] if x & lines and x != lines]
            rivals += [each for each in discrepancies if each & lines and lines in against]
            assert match.status == ("review" if rivals else "settled"), (match, match.reason, rivals)
            assert books.lines_of(match.rival) in rivals if rivals else match.rival is None
            left, right = sums_of(lines)
            assert match.difference == left - right
            passes.free -= lines
        lost += candidates - made
    assert not pending
    assert set(map(books.lines_of, result.discrepancies)) == {x for x in discrepancies if x <= passes.free}
    assert len(result.unmatched_left + result.unmatched_right) == len(passes.free)
    assert len(result.matches) == result.objective <= result.bound


def random_books(seed, most_lines=10):
    """Small amounts, so that candidates are many and overlap."""
    rng = random.Random(seed)
    two_sided, top = rng.random() < 0.8, rng.choice([3, 8, 20, 50])
    least = rng.choice([1, 1, 0, -top]) if two_sided else 1
    keys, last_day = rng.choice([[""], [""], ["A"], ["A", "B"], ["A", "B", ""]]), rng.choice([0, 1, 3, 6])
    # No number is on more than three lines, so each is rare.
    numbers = rng.sample([*range(7001, 7005)] * 3, 12) * (rng.random() < 0.5)
    lines = []
    for position in range(rng.randint(most_lines // 2, most_lines)):
        side = int(rng.random() < 0.6)
        named = tuple(sorted({numbers.pop() for _ in range(rng.choice([0, 1, 1, 2])) if numbers}))
        amount = rng.randint(least, top) * (1 if side else rng.choice([1, 1, 2]))
        lines.append(Line(side, rng.randint(0, last_day), rng.choice(keys), amount, named, position))
    rules = {"tolerance": rng.choice([0, 0, 1, top // 3]), "max_size": rng.choice([2, 3, 4, 4, 5, 1000])}
    if two_sided and rng.random() < 0.3:
        rules["fee"] = rng.choice([(Fraction(1, 7), 0), (0, 2), (Fraction(1, 10), Fraction(1, 2))])
    if last_day and two_sided and rng.random() < 0.5:
        rules["lag"] = tuple(sorted(rng.randint(-2, 4) for _ in range(2)))
    elif last_day:
        rules["days"] = rng.randint(0, 4)
    return Books(lines, two_sided, **rules)
