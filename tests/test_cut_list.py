"""A packing in print, as a picture and as rows, and why there is none."""

from decimal import Decimal

import pytest
from matplotlib.figure import Figure

import ksubsetsum as kss


def priced():
    """It has one best answer."""
    return kss.pack(
        {"rail": 2450, "<slat>": 940},
        {"long": 5850, "short": 2452},
        counts=[5, 2],
        costs=[Decimal("31.90"), 19],
        stock=[2, None],
        kerf=3.2,
    )


def rows_of(result):
    return sorted(" ".join(line.split()) for line in str(result).splitlines() if line)


def drawn(result):
    return result.plot(Figure().add_subplot())


def test_the_list_has_patterns_stock_and_totals():
    assert rows_of(priced()) == sorted(
        [
            "Optimal: cost 82.80 for 3 bins, proved best.",
            "bin repeats capacity waste offcut items",
            "long 2 x 5850 10 0.4 2 x 2450 (rail), 940 (<slat>)",
            "short 1 x 2452 2 0.0 2450 (rail)",
            "bin capacity used stock price cost",
            "long 5850 2 2 31.90 63.80",
            "short 2452 1 unlimited 19.00 19.00",
            "7 items in 3 bins, 2 patterns. Waste 22 of 14152 (0.2%), including a kerf of 3.2 per cut.",
        ]
    )
    html = priced()._repr_html_()
    assert html.count("<table") == 2
    assert "940 (&lt;slat&gt;)" in html


def test_a_plain_list_has_only_the_columns_that_it_needs():
    assert str(kss.pack([3, 6], 10, counts=2)).splitlines() == [
        "Optimal: 2 bins, proved best.",
        "",
        "repeats  capacity  waste  items",
        "    2 x        10      1  6, 3",
        "",
        "4 items in 2 bins, 1 pattern. Waste 2 of 20 (10.0%).",
    ]
    assert str(kss.pack([3, 6], [10, 9])).startswith("Optimal: total capacity 9 in 1 bin, proved best.")
    assert str(kss.pack([], 10)).endswith("0 items in 0 bins, 0 patterns. Waste 0 of 0.")


def test_equal_values_keep_their_own_labels():
    result = kss.pack({"left": 6, "right": 6}, 10, counts=[2, 3])
    assert result.patterns == ((0, (6,), 5, 4),)
    assert {"2 x 10 4 6 (left)", "3 x 10 4 6 (right)"} < set(rows_of(result))


def test_labels_give_way_where_they_would_hide_the_patterns():
    assert "100 x 10 4 6" in rows_of(kss.pack({f"part {number}": 6 for number in range(100)}, 10))


def test_a_long_list_keeps_the_patterns_that_are_repeated_most():
    result = kss.pack(range(501, 601), 1000, counts=[1] * 50 + [9] + [1] * 49)
    assert {"9 x 1000 449 551", "... 70 more bins"} < set(rows_of(result))
    assert len(rows_of(result)) < 40
    ax = drawn(result)
    assert len(ax.get_yticks()) == 30
    assert "Not shown: 70 more bins. For the whole list, use save_cut_list()" in ax.get_xlabel()


def test_the_plot_names_bins_pieces_and_offcuts():
    ax = drawn(priced())
    assert sorted(label.get_text() for label in ax.get_yticklabels()) == ["1 x 2452 (short)", "2 x 5850 (long)"]
    assert sorted(text.get_text() for text in ax.texts) == ["2450\nrail"] * 3 + ["940\n<slat>"]
    assert sorted(label.get_text() for label in ax.child_axes[0].get_yticklabels()) == ["offcut 0.0", "offcut 0.4"]
    assert "2 x 5850 (long), 1 x 2452 (short)" in ax.get_xlabel()


@pytest.mark.parametrize(
    ("values", "counts", "names"), [([], 1, []), ([1], 9000, ["9,000 x 1"]), (range(200), 1, ["200 items"])]
)
def test_a_crowded_bin_is_drawn_as_few_boxes(values, counts, names):
    assert [text.get_text() for text in drawn(kss.pack(values, 20_000, counts=counts)).texts] == names


def test_to_pandas_has_a_row_per_item():
    frame = priced().to_pandas()
    assert list(frame) == list(kss.pack([7], 6).to_pandas()) == ["group", "bin", "capacity", "index", "label", "value"]
    assert frame.groupby(["bin", "capacity"])["value"].sum().to_dict() == {("long", 5850): 11680, ("short", 2452): 2450}
    assert frame["group"].nunique() == 3


@pytest.mark.parametrize(
    ("values", "capacities", "options", "reason"),
    [
        ({"a": 1, "b": 7}, 6.5, {}, "The item 7 (b) fits no bin: the largest holds 6.5."),
        ([9, 7, 8], 6, {"counts": [0, 2, 1]}, "The item 8 fits no bin: the largest holds 6. In all, 3 items are too"),
        ([7], [6, 9], {"stock": [1, 0]}, "The item 7 fits no bin in stock: the largest holds 6."),
        ([1], 6, {"stock": 0}, "Too little stock: there are no bins."),
        ([5, 5, 5], 6, {"stock": 2}, "the 2 bins in stock can hold 12, but the total of the 3 items is 15."),
        ([4, 4, 4], 6, {"stock": 2}, "Too little stock: the 2 bins in stock cannot hold the 3 items."),
        ([3, 3], 6, {"stock": 1, "kerf": 0.1}, "cannot hold the 2 items, given the kerf."),
        (
            [4, 4, 1],
            [7, 3],
            {"stock": [1, None]},
            "the 1 bin larger than 3 in stock can hold 7, but the total of the 2",
        ),
        ([1, 1, 1], 6, {"stock": 1, "max_size": 2}, "cannot hold the 3 items, at 2 to a bin."),
        ([1], 6, {"max_size": 0}, "The size limits let a bin hold no items."),
        ([1], 6, {"min_size": 3, "max_size": 2}, "a bin needs 3 items but may hold only 2."),
        ([1] * 5, 6, {"sizes": 3}, "5 items cannot be divided among bins of 3 items."),
        ([5, 1], 6, {"min_size": 2, "kerf": 1}, "ask for 2 items in a bin, but the item 5 leaves no room for 1 more."),
        ([5, 5, 5, 1], 6, {"min_size": 2}, "no packing has 2 or more items in every bin."),
        ([5, 5, 5, 1], 6, {"min_size": 2, "stock": 3}, "No packing keeps to both the stock and the size limits."),
    ],
)
def test_infeasible_says_why(values, capacities, options, reason):
    verdict, given = str(kss.pack(values, capacities, **options)).splitlines()
    assert verdict == "Infeasible: proved that there is no answer."
    assert reason in given
