"""Reconcile many customers at once, on a process pool or, with --dask, on a local Dask cluster."""

import argparse
import random
from concurrent.futures import Executor, ProcessPoolExecutor
from decimal import Decimal
from functools import partial

import ksubsetsum as kss

CUSTOMERS = 40

# The pool already keeps every core busy, so each call gets one thread.
reconcile = partial(kss.solve, partial=True, max_size=4, threads=1, time_limit=60)


def ledger(customer: int) -> tuple[dict[str, Decimal], list[Decimal]]:
    """Made-up invoices, and payments that each settle three. Every tenth customer also sent a stray cent."""
    rng = random.Random(customer)
    invoices = {f"INV-{customer}-{number}": Decimal(rng.randrange(1_000, 500_000)) / 100 for number in range(20)}
    paid = rng.sample(list(invoices.values()), 12)
    payments = [sum(paid[start : start + 3]) for start in range(0, 12, 3)]
    return invoices, payments + ([Decimal("0.01")] if customer % 10 == 0 else [])


def reconcile_all(executor: Executor) -> None:
    futures = [executor.submit(reconcile, *ledger(customer)) for customer in range(CUSTOMERS)]
    results = [future.result() for future in futures]
    print(f"{sum(result.objective for result in results)} payments matched for {CUSTOMERS} customers")
    print("To look into:", *(customer for customer, result in enumerate(results) if result.missed))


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
