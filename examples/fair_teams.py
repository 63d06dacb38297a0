"""Three teams of equal size whose total ratings are as close as possible."""

import csv
from pathlib import Path

import ksubsetsum as kss

with Path(__file__).with_name("players.csv").open(newline="", encoding="utf-8") as file:
    ratings = {row["player"]: int(row["rating"]) for row in csv.DictReader(file)}

print(kss.partition(ratings, 3, objective="min_difference", balanced=True))
