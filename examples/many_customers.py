"""Reconcile many customers at once, on a process pool or, with --dask, on a local Dask cluster."""

import argparse
import random
from concurrent.futures import Executor, ProcessPoolExecutor
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

import ksubsetsum as kss

CUSTOMERS = 40

# The pool already keeps every core busy, so each call gets one thread.
reconcile = partial(kss.reconcile, days=10, threads=1, time_limit=60)


def ledger(customer: int) -> dict[str, Any]:
    """A made-up invoice every third day, and a payment for every three. Every tenth customer also sent a stray sum."""
    rng = random.Random(customer)
    invoices = [Decimal(rng.randrange(1_000, 500_000)) / 100 for _ in range(12)]
    billed_on = [date(2025, 3, 1) + timedelta(3 * number) for number in range(12)]
    payments = [sum(invoices[start : start + 3]) for start in range(0, 12, 3)]
    paid_on = [day + timedelta(2) for day in billed_on[2::3]]
    if customer % 10 == 0:
        payments.append(Decimal("250.00"))
        paid_on.append(date(2025, 3, 20))
    return {"left": payments, "right": invoices, "dates": (paid_on, billed_on)}


def reconcile_all(executor: Executor) -> None:
    futures = [executor.submit(reconcile, **ledger(customer)) for customer in range(CUSTOMERS)]
    results = [future.result() for future in futures]
    settled = sum(not match.ambiguous for result in results for match in result.matches)
    print(f"{settled} payments settled for {CUSTOMERS} customers")
    print("To look into:", *(customer for customer, result in enumerate(results) if result.unmatched_left))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dask", action="store_true", help="needs the package 'distributed'")
    if parser.parse_args().dask:
        from distributed import Client

        with Client(host="127.0.0.1", dashboard_address=None) as client:
            reconcile_all(client.get_executor())
    else:
        with ProcessPoolExecutor() as pool:
            reconcile_all(pool)


if __name__ == "__main__":
    main()
