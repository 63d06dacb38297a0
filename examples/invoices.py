"""Which invoices and credit notes does each payment settle, and is that the only possibility?

This suits a few payments of one customer. For whole ledgers, see many_customers.py and docs/reconciling.md.
"""

import csv
from decimal import Decimal
from itertools import islice
from pathlib import Path

import ksubsetsum as kss


def amounts(file_name: str, label: str) -> dict[str, Decimal]:
    with Path(__file__).with_name(file_name).open(newline="", encoding="utf-8") as file:
        return {row[label]: Decimal(row["amount"]) for row in csv.DictReader(file)}


invoices = amounts("invoices.csv", "invoice")
payments = amounts("payments.csv", "payment")

matches = list(islice(kss.solutions(invoices, payments), 2))
print(matches[0])
# `solutions` does not tell equal amounts apart, so with any of those a lone answer may still be one of several.
has_equals = len(set(invoices.values())) < len(invoices) or len(set(payments.values())) < len(payments)
if len(matches) > 1:
    print("\nThere is another match.")
else:
    print("\nEqual amounts may trade places." if has_equals else "\nThis is the only match.")

# No invoices make up this payment, perhaps because the bank took a fee. Which come nearest?
result = kss.closest(invoices, Decimal("1635.00"), side="above", max_size=3)
print("A payment of 1635.00 is", result.objective, "short of", " + ".join(result.groups[0]))
