"""Keys, categories, moves and trim in print, in plots and in tables."""

import pytest
from matplotlib.figure import Figure

import ksubsetsum as kss
from ksubsetsum._show import item_table, plot
from ksubsetsum._show.rule_reasons import rule_notes
from ksubsetsum._show.sheet.content import sheet_of


def teams():
    """It has one best answer, as do the others here."""
    ratings = {"Ada": 9, "Bo": 5, "Cy": 7, "Di": 2, "Ed": 1}
    categories = ["_$a^$", "_$a^$", "<b>", "<b>", None]
    return kss.solve(ratings, {"red": 11, "blue": 12}, categories=categories, quotas={"<b>": 1})


def shards(**options):
    durations = {"a": 6, "b": 4, "c": 3, "d": 2, "e": 1}
    return kss.rebalance(durations, ["x", "x", "y", "y", None], max_sum={"x": 7, "y": 9}, **options)


def rows_of(result):
    return [" ".join(line.split()) for line in str(result).splitlines() if line]


def drawn(result):
    return result.plot(Figure().add_subplot())


def legend_of(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def spans(collection):
    """(row, start, end) of each box."""
    corners = [path.vertices[:4] for path in collection.get_paths()]
    return [(round(each[:, 1].mean()), each[:, 0].min(), each[:, 0].max()) for each in corners]


def test_categories_are_counted_in_each_group():
    result = teams()
    assert rows_of(result)[1:] == [
        "group target sum size _$a^$ <b> items",
        "red 11 11 2 1 1 Ada [_$a^$], Di [<b>]",
        "blue 12 12 2 1 1 Bo [_$a^$], Cy [<b>]",
        "unused 1 1 0 0 Ed",
    ]
    assert "<th>&lt;b&gt;</th>" in result._repr_html_()
    assert result.to_pandas()["category"].tolist() == ["_$a^$", "<b>", "_$a^$", "<b>", None]


def test_each_category_has_its_colour():
    ax = drawn(teams())
    ax.figure.draw_without_rendering()  # It would fail on a name that is read as mathematics.
    assert legend_of(ax) == ["_$a^$", "<b>", "target"]
    first, second = (patch.get_facecolor() for patch in ax.get_legend().get_patches())
    assert first != second
    assert spans(ax.collections[0]) == [(0, 0, 9), (0, 9, 11), (1, 0, 5), (1, 5, 12)]
    assert [tuple(colour) == first for colour in ax.collections[0].get_facecolors()] == [True, False] * 2


def test_many_categories_are_listed_and_share_a_colour():
    result = kss.partition([1] * 22, 1, categories=[*"aab", *"cdefghijklmnopqrstu"])
    rows = rows_of(result)
    assert rows[1] == "group sum size items"
    assert " ".join(rows).endswith(", 1 x t, ... 1 more")
    assert rows[rows.index("group categories") + 1].startswith("0 2 x a, 1 x b,")
    assert legend_of(drawn(result)) == [*"abcdefghi", "other"]


def test_a_crowded_bar_keeps_its_categories(monkeypatch):
    monkeypatch.setattr(plot, "_MOST_PIECES", 2)
    ax = drawn(kss.partition([1, 2, 4, 8], 1, categories=list("abab")))
    assert spans(ax.collections[0]) == [(0, 0, 5), (0, 5, 15)]


def test_keys_are_shown_for_groups_that_are_empty_or_missed():
    result = kss.solve([3, 4, 5], [3, 9, 0], keys=["oak", "elm", 7], group_keys=["oak", "elm", "oak"], partial=True)
    assert rows_of(result)[1:] == [
        "group key target sum size items",
        "0 oak 3 3 1 3",
        "1 elm 9 (not matched)",
        "2 oak 0 0 0",
        "unused 9 2 4, 5",
    ]
    assert [label.get_text() for label in drawn(result).get_yticklabels()] == ["0 (oak)", "1 (elm)", "2 (oak)"]
    frame = result.to_pandas()
    assert list(frame) == ["group", "key", "target", "index", "label", "value"]
    assert frame["key"].tolist() == ["oak", "elm", 7]


def test_moves_are_listed_before_the_new_items():
    result = shards()
    assert rows_of(result) == [
        "Optimal: 1 move, proved best.",
        "group max_sum before sum size items",
        "x 7 10 7 2 a, e",
        "y 9 5 9 3 b, c, d",
        "item value from to",
        "b 4 x y",
        "e 1 (new) x",
    ]
    assert "moves=[('b', 'x', 'y')]" in repr(result)
    assert result._repr_html_().count("<table") == 2


def test_moves_have_their_costs():
    rows = rows_of(shards(costs=[9, 2.5, 9, 9, 9]))
    assert rows[0] == "Optimal: cost 2.5 for 1 move, proved best."
    assert rows[-3:] == ["item value from to cost", "b 4 x y 2.5", "e 1 (new) x 0.0"]


def test_copies_move_in_one_row_and_long_lists_end():
    assert rows_of(kss.rebalance([5], [0], 2, max_sum=15, counts=6))[-2:] == ["index value from to", "0 3 x 5 0 1"]
    assert rows_of(kss.rebalance([1] * 25, [0] * 25, max_sum=[0, 25]))[-2:] == ["19 1 0 1", "... 5 more items"]
    assert rows_of(kss.rebalance([1, 1], [0, 1], max_sum=1))[::3] == ["Optimal: 0 moves, proved best.", "1 1 1 1 1 1"]


def test_the_plot_hatches_what_moved():
    ax = drawn(shards())
    assert legend_of(ax) == ["moved here", "new", "max_sum", "sum before"]
    assert [spans(each) for each in ax.collections if each.get_hatch()] == [[(1, 5, 9)], [(0, 6, 7)]]
    assert list(ax.lines[-1].get_xdata()) == [10, 5]


def test_rows_say_where_each_item_was():
    result = shards()
    assert result.to_pandas()[["label", "group", "start", "moved"]].values.tolist() == [
        ["a", "x", "x", False],
        ["e", "x", None, False],
        ["b", "y", "x", True],
        ["c", "y", "y", False],
        ["d", "y", "y", False],
    ]
    assert item_table.rule_columns(result, [[-1], [1]]) == {"start": [None, "x"], "moved": [None, True]}
    assert list(kss.rebalance([5], [0], max_sum=1).to_pandas()) == list(result.to_pandas())


def test_a_note_on_the_rules_comes_last():
    result = kss.multiple_subset_sum({"a": 1, "b": 1, "c": 1}, [5], together=[["a", "b"]], apart=[["a", "b"]])
    assert str(result).splitlines()[-1:] == rule_notes(result._question)


def test_a_cut_list_tells_equal_lengths_of_two_categories_apart():
    result = kss.pack([6, 6], 10, counts=[2, 1], categories=["red", None], quotas={"red": (0, 1)})
    assert rows_of(result)[1] == "repeats capacity waste red items"
    assert sorted(rows_of(result)[2:4]) == ["1 x 10 4 0 6", "2 x 10 4 1 6 [red]"]
    assert legend_of(drawn(result)) == ["red", "no category"]
    assert sorted(card.pieces[0][1] for card in sheet_of(result).sections[0].cards) == ["", "[red]"]


@pytest.mark.parametrize(("kerf", "offcut", "losses"), [(0, "17.5", ""), (3, "11.5", " and a kerf of 3.0 per cut")])
def test_the_trim_comes_first_and_shortens_the_offcut(kerf, offcut, losses):
    result = kss.pack([40, 40], 100, trim=2.5, kerf=kerf)
    assert rows_of(result)[1:] == [
        "repeats capacity waste offcut items",
        f"1 x 100 20 {offcut} 2 x 40",
        f"2 items in 1 bin, 1 pattern. Waste 20 of 100 (20.0%), including a trim of 2.5 per bin{losses}.",
    ]
    ax = drawn(result)
    assert spans(ax.collections[1]) == [(0, 2.5, 42.5), (0, 42.5 + kerf, 82.5 + kerf)]
    assert spans(ax.collections[-1]) == [(0, 0, 2.5)]
    assert legend_of(ax) == ["trim 2.5"]
    (card,) = sheet_of(result).sections[0].cards
    assert card.losses == f"trim 2.5, {'kerf 3.0, ' if kerf else ''}offcut {offcut}"
    assert card.shapes[1].start / card.shapes[0].end == pytest.approx(0.025)
    assert 1 - card.shapes[-1].start / card.shapes[0].end == pytest.approx(float(offcut) / 100)


@pytest.mark.parametrize(
    ("values", "capacity", "is_cut_short"),
    [
        (range(501, 531), 1000, False),
        (range(501, 532), 1000, True),
        (range(31), 1000, True),
        ({f"part {number}": 6 for number in range(61)}, 10, True),
    ],
)
def test_a_list_that_is_cut_short_says_how_to_get_the_whole(values, capacity, is_cut_short):
    assert ("save_cut_list" in str(kss.pack(values, capacity))) is is_cut_short
