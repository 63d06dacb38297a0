"""Generated ledgers whose true matches are known, each with the arguments that its owner would give `reconcile`.

A business is simulated day by day, and a period is cut out of it. So, as in a real export, the first payments are for
invoices that are not there, and the last invoices are still open. Amounts are in cents.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import count
from typing import Any, NamedTuple

START = date(2025, 1, 1)
MARGIN = 90  # days of business before and after the period
NAMES = ("ALDER", "BIRCH", "CEDAR", "ELM", "HAZEL", "LARCH", "MAPLE", "OAK", "ROWAN", "WILLOW", "YEW")
TRADES = ("FOODS LTD", "MOTORS", "& SONS", "BAU GMBH", "DENTAL", "24 SERVICES", "PRINT INC")


class Line(NamedTuple):
    cents: int
    day: date
    key: str = ""
    text: str = ""
    truth: int | None = None  # shared by the lines of a true match


type Sides = tuple[list[Line], list[Line]]  # the bank and the books
type Price = Callable[[random.Random, int], int]  # of an invoice to the customer with this number


class Business:
    """Collects lines until the period has `size` of them. `density` multiplies the business of each day."""

    def __init__(self, seed: str, size: int, density: int) -> None:
        self.rng, self.size, self.density = random.Random(seed), size, density
        self.events: list[tuple[Sequence[Line], Sequence[Line], bool]] = []
        self.days: list[date] = []  # of each line from START on

    def calendar(self) -> Iterator[date]:
        day = after(START, -MARGIN)
        while len(self.days) < self.size:
            yield (day := after(day, 1))
        yield from (after(day, more + 1) for more in range(MARGIN))

    def times(self, mean: float) -> range:
        return range(int(mean * self.density * self.rng.uniform(0.5, 1.5) + self.rng.random()))

    def add(self, bank: Sequence[Line], books: Sequence[Line], *, match: bool = True) -> None:
        self.events.append((bank, books, match))
        self.days += [line.day for line in (*bank, *books) if line.day >= START]

    def period(self) -> Sides:
        sides: Sides = [], []
        end = sorted(self.days)[self.size - 1]
        for number, (bank, books, match) in enumerate(self.events):
            whole = match and all(START <= line.day <= end for line in (*bank, *books))
            for side, lines in zip(sides, (bank, books), strict=True):
                side += [x._replace(truth=number if whole else None) for x in lines if START <= x.day <= end]
        for side in sides:
            self.rng.shuffle(side)
        return sides


def after(day: date, days: float) -> date:
    return day + timedelta(int(days))


def banking_day(day: date) -> date:
    return after(day, 7 - day.weekday()) if day.weekday() > 4 else day


def any_cents(rng: random.Random, customer: int = 0) -> int:
    return 100 + int(rng.lognormvariate(10.5, 1.1))


def retail(rng: random.Random, customer: int = 0) -> int:
    return 100 + int(rng.lognormvariate(8, 0.8))


def whole_units(rng: random.Random, customer: int) -> int:
    return any_cents(rng) // 100 * 100


def round_sums(rng: random.Random, customer: int) -> int:
    return rng.choice((1, 1, 2, 2, 3, 4, 5, 5, 6, 8, 10, 15)) * rng.choice((5000, 10_000, 25_000))


def ninety_nines(rng: random.Random, customer: int) -> int:
    return sum(rng.choices((499, 999, 1499, 1999, 2499, 3999, 4999, 9999), k=rng.choice((1, 1, 1, 2, 2, 3))))


def own_prices(rng: random.Random, customer: int) -> int:
    """Even customers have a list of four prices, and odd ones buy multiples of one unit."""
    if customer % 2:
        return retail(random.Random(customer)) * rng.randint(1, 12)
    return any_cents(random.Random(customer * 4 + rng.randrange(4)))


def transposed(rng: random.Random, digits: str) -> str:
    at = rng.randrange(len(digits) - 1)
    return digits[:at] + digits[at + 1] + digits[at] + digits[at + 2 :]


def memo(rng: random.Random, customer: int, day: date, bills: Sequence[Line]) -> str:
    """Such as "SEPA CR OAK MOTORS RE 4711/4723 03.02.2025 TRN 80417265", for INV-004711 and INV-004723."""
    style = random.Random(customer).choice(("{0}", "{0}", "inv {1}", "RE{1}", "#{1}", "{1}", "Invoice no.{2}", "{3}"))
    named = []
    for bill in bills:
        digits = bill.text.rpartition("-")[2]
        typed = transposed(rng, digits) if rng.random() < 0.03 else digits
        whole = bill.text.removesuffix(digits) + typed
        named.append(style.format(whole, int(typed), typed, whole.replace("-", "")))
    purpose = rng.choice((", ", "/", " ")).join(named)[:35] if rng.random() < 0.8 else rng.choice(("", "ON ACCOUNT"))
    junk = rng.choice(("", f"{day:%d.%m.%Y}", f"TRN {rng.randrange(10**8)}", f"BATCH {rng.randrange(10**4)}"))
    name = f"{NAMES[customer % len(NAMES)]} {TRADES[customer % len(TRADES)]}"
    return f"{rng.choice(('SEPA CR', 'BACS', 'FPS'))} {name} {purpose} {junk}"


def receivables(
    firm: Business,
    price: Price = any_cents,
    *,
    named: float = 1,  # the share of the payments whose customer is known
    number: str = "INV-{1:06}",  # of the year and a serial number
    terms: Sequence[int] = (3, 10, 14, 30),
    monthly: bool = False,
    discount: float = 0,
    mishaps: float = 0.02,
    reversals: float = 0.01,
) -> None:
    """A few customers get most invoices. Some pay each as it falls due, and others in a run every week or two."""
    rng, serial = firm.rng, count(firm.rng.randrange(1, 3000))
    due: defaultdict[date, defaultdict[int, list[Line]]] = defaultdict(lambda: defaultdict(list))
    for day in firm.calendar():
        for _ in firm.times(12 if day.weekday() < 5 else 0):
            customer = int(80 * firm.density * rng.random() ** 2)
            bill = Line(price(rng, customer), day, f"C{customer}", number.format(day.year, next(serial)))
            if rng.random() < reversals:
                firm.add([], [bill, bill._replace(cents=-bill.cents, day=after(day, rng.expovariate(0.3)))])
            elif rng.random() < 0.05:
                firm.add([], [bill], match=False)
            else:
                usual = terms[customer % len(terms)]
                paid = after(day, usual * rng.lognormvariate(0, 0.25))
                if monthly:
                    paid = after(after(day.replace(day=1), 31).replace(day=1), usual)
                elif customer % 3 == 0:
                    paid = after(day, usual)
                    paid = after(paid, (customer - paid.toordinal()) % (7, 14)[customer % 2])
                due[banking_day(paid)][customer].append(bill)
        for customer, bills in due.pop(day, {}).items():
            cents = sum(bill.cents for bill in bills)
            if (day - bills[0].day).days <= 14:
                cents -= round(cents * discount)
            key = bills[0].key if rng.random() < named else ""
            pay(firm, Line(cents, day, key, memo(rng, customer, day, bills)), bills, mishaps)
        for _ in firm.times(0.5):
            other = Line(rng.choice((-1, 1)) * any_cents(rng), banking_day(day), text=f"TFR {rng.randrange(10**5)}")
            firm.add([other], [], match=False)


def pay(firm: Business, payment: Line, bills: Sequence[Line], mishaps: float) -> None:
    rng = firm.rng
    part = payment._replace(cents=payment.cents // rng.choice((2, 2, 3)))
    again = payment._replace(day=banking_day(after(payment.day, rng.randint(1, 14))))
    match rng.choice(("part", "slip", "instalments", "twice")) if rng.random() < mishaps else None:
        case "part":
            firm.add([part], bills, match=False)
        case "slip":
            slip = int(transposed(rng, str(payment.cents)))
            firm.add([payment._replace(cents=slip)], bills, match=slip == payment.cents)
        case "instalments":
            firm.add([part, again._replace(cents=payment.cents - part.cents)], bills)
        case "twice":
            firm.add([payment], bills)
            firm.add([again], [], match=False)
        case _:
            firm.add([payment], bills)


def card_sales(firm: Business, *, daily: int, batched: bool = True, refunds: float = 0) -> None:
    """Each charge costs 2.9% and 30 cents, rounded, which a refund does not return. The rest comes two days later."""
    rng = firm.rng
    waiting: defaultdict[tuple[date, int], list[Line]] = defaultdict(list)
    for day in firm.calendar():
        for _ in firm.times(daily):
            cents = -retail(rng) if rng.random() < refunds else retail(rng)
            paid, shop = banking_day(after(day, 2)), rng.randrange(firm.density)
            waiting[paid, shop].append(Line(cents, day, text=f"ch_{rng.getrandbits(40):x}"))
        for shop in range(firm.density):
            sales = waiting.pop((day, shop), [])
            for batch in [sales] if batched and sales else [[sale] for sale in sales]:
                net = sum(x.cents - ((x.cents * 29 + 500) // 1000 + 30 if x.cents > 0 else 0) for x in batch)
                payout = f"po_{rng.getrandbits(40):x}"
                books = [sale._replace(text=f"{sale.text} {payout}") for sale in batch]
                firm.add([Line(net, day, text=f"CARD PAYOUT {payout.upper()}")], books)


def recurring(firm: Business, *, payers: int, prices: Sequence[int], days: Sequence[int], payroll: int = 0) -> None:
    """The same amounts each month, now and then late or missed. The wages leave the bank in one sum."""
    rng = firm.rng
    contracts = [(f"C{payer}", rng.choice(prices), rng.choice(days)) for payer in range(payers * firm.density)]
    wages = [-rng.randrange(180_000, 520_000) for _ in range(payroll * firm.density)]
    for day in firm.calendar():
        for key, cents, billed in contracts:
            if billed == day.day:
                paid = banking_day(after(day, rng.randrange(40 if rng.random() < 0.05 else 4)))
                bank = [Line(cents, paid, key)] if rng.random() < 0.95 else []
                firm.add(bank, [Line(cents, day, key)], match=bool(bank))
        if wages and day.day == 25:
            slips = [Line(wage - rng.choice((0, 0, 0, retail(rng))), day) for wage in wages]
            firm.add([Line(sum(slip.cents for slip in slips), banking_day(day))], slips)


def transfer(firm: Business, day: date, *, lag: int, error: int = 0, one_sided: bool = False) -> None:
    """One to three entries and their sum, which is off by up to `error`. One time in ten, either is missing."""
    rng = firm.rng
    books = [Line(any_cents(rng), day) for _ in range(rng.choice((1, 1, 1, 1, 1, 2, 2, 3)))]
    cents = sum(line.cents for line in books) + rng.choice((0, rng.randint(-error, error)))
    bank = [Line(-cents if one_sided else cents, after(day, rng.randint(0, lag)))]
    if rng.random() < 0.1:
        firm.add(*(([], books) if rng.random() < 0.5 and not one_sided else (bank, [])), match=False)
    else:
        firm.add(*((bank + books, []) if one_sided else (bank, books)))


def clearing_account(firm: Business) -> None:
    for day in firm.calendar():
        for _ in firm.times(8):
            transfer(firm, day, lag=5, one_sided=True)


def one_day(firm: Business, error: int = 0) -> None:
    while len(firm.days) < firm.size:
        transfer(firm, START, lag=0, error=error)


def unrelated(firm: Business) -> None:
    """The statement of the wrong account."""
    for day in firm.calendar():
        for _ in firm.times(8):
            bank, books = (firm.rng.choice((any_cents, retail, round_sums))(firm.rng, 0) for _ in range(2))
            firm.add([Line(bank, day)], [Line(books, day)], match=False)


class Kind(NamedTuple):
    simulate: Callable[[Business], None]
    options: dict[str, Any]  # True for `keys` or `references` stands for the ledger's own column.
    size: int = 3000


KEYS, MEMOS, TERMS = {"keys": True}, {"references": True}, {"lag": (0, 60)}
CARD = {"lag": (2, 4), "fee": (Decimal("0.029"), Decimal("0.30"))}
KINDS = {
    "customers": Kind(receivables, TERMS | KEYS),
    "customers in the books only": Kind(partial(receivables, named=0), TERMS | KEYS),
    "own prices, some payers unknown": Kind(partial(receivables, price=own_prices, named=0.7), TERMS | KEYS),
    ".99 prices": Kind(partial(receivables, price=ninety_nines, terms=(1, 2, 3)), {"lag": (0, 20)}),
    "round amounts": Kind(partial(receivables, price=round_sums), TERMS | KEYS),
    "whole units": Kind(partial(receivables, price=whole_units, terms=(2, 5)), {"days": 20}),
    "memos": Kind(partial(receivables, price=round_sums), TERMS | MEMOS),
    "memos and mishaps": Kind(
        partial(receivables, price=own_prices, number="{}-{:04}", mishaps=0.25, named=0.5), TERMS | MEMOS | KEYS
    ),
    "cash discounts": Kind(partial(receivables, discount=0.02), TERMS | KEYS | {"fee": (Decimal("0.02"), 0)}),
    "reversals": Kind(partial(receivables, reversals=0.2, terms=(2, 5)), {"days": 20}),
    "monthly statements": Kind(partial(receivables, monthly=True, terms=(9, 14, 19)), TERMS | KEYS),
    "wide window": Kind(partial(receivables, terms=(1, 2)), {"days": 90}),
    "fee on each charge": Kind(partial(card_sales, daily=10, batched=False), CARD),
    "payouts": Kind(partial(card_sales, daily=30, refunds=0.01), CARD, 5000),
    "payout ids and refunds": Kind(partial(card_sales, daily=30, refunds=0.06), CARD | MEMOS, 5000),
    "rent and payroll": Kind(
        partial(recurring, payers=40, prices=range(60_000, 200_000, 2500), days=(1, 1, 15), payroll=12), {"days": 10}
    ),
    "subscriptions": Kind(
        partial(recurring, payers=250, prices=(999, 999, 1999, 4900), days=range(1, 29)), {"lag": (0, 45)} | KEYS
    ),
    "clearing account": Kind(clearing_account, {"days": 5}),
    "unrelated lists": Kind(unrelated, {"days": 5}),
    "undated, tolerance": Kind(partial(one_day, error=5), {"tolerance": Decimal("0.05")}, 500),
    "dense day": Kind(one_day, {"days": 0}, 5000),
}


def generate(name: str, seed: int, size: int | None = None, density: int = 1) -> Sides:
    """About `size` lines in random order, without the keys and texts that the kind's owner does not pass."""
    kind = KINDS[name]
    firm = Business(f"{name} {seed}", size or kind.size, density)
    kind.simulate(firm)
    keys, texts = "keys" in kind.options, "references" in kind.options
    bank, books = (
        [line._replace(key=line.key if keys else "", text=line.text if texts else "") for line in side]
        for side in firm.period()
    )
    return bank, books
