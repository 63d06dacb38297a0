"""Which column of a report is meant, and which of its rows are items. In the samples, | ends a line."""

import random
from fractions import Fraction

import pytest


@pytest.fixture
def read(load):
    return lambda text, flags="": load(text.replace("|", "\n"), *flags.split())


def numbers(text):
    return list(map(Fraction, text.split()))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Invoice,Customer,Amount|1001,Alder,100|1002,Alder,250", "100 250"),
        ("Belegnummer;Betrag|77;1,50|78;2,50", "1.5 2.5"),
        ("Date,Time,Amount|2025-03-02,14:32,5.00|2025-03-02,15:01,6.00", "5 6"),
        ("ref,paid|2025-001,5|2025-002,6", "5 6"),
        ("item,VAT,price|a,20%,5|b,7%,6", "5 6"),
        ("Account,Phone,Address,Owed|12-34-56,(555) 123-4567,10 High St,5|65-43-21,+1 555 765 4321,2 Low Rd,6", "5 6"),
        ("001.jpg,5|002.jpg,6", "5 6"),
        ("10.0.0.1,5|10.0.0.2,6", "5 6"),
        ("3f2a9c1,5|77b0e2d,6", "5 6"),
        ("R1,5|R2,6", "5 6"),
        ("3 Mar 2025,5|12. März 2025,6", "5 6"),
        ("name,size,count|shirt,M,5|coat,XL,6", "5 6"),
        ("-|9;1/2/25;x;y;141,90 EUR;z||Dzień;Tekst;Uwagi;Wpłata|3.2.2025;a;b;150,00|4.2.2025;c;d;-8,10", "150 -8.1"),
    ],
)
def test_dates_and_codes_are_no_rivals_of_the_numbers(read, text, expected):
    assert read(text)[0] == numbers(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('Part,Qty,Length|Leg,4,28 1/2"|Rail,3,17-7/8"', "'Qty', 'Length'; --count 'Qty' takes the quantities"),
        ("Part,Price,Cut|Leg,4.50,28-30|Rail,3.00,ca. 17", "'Price', 'Cut'"),
        ("Teil;Lager;Zuschnitt|a;4;720x40|b;3;900x40", "'Lager', 'Zuschnitt'"),
        ("suite,retries,time|api,0,00:01:12|db,2,00:15:40", "'retries', 'time'"),
        ("suite,retries,duration|api,0,PT1M12S|db,2,PT15M", "'retries', 'duration'"),
        ("name,age,weight|a,30,n/a|b,40,n/a|c,50,70", "'age', 'weight'"),
        (
            "Invoice,Amount|1001,about 100 or so|1002,about 250 or so",
            "row 2, column 'Amount': 'about 100 or so' is not",
        ),
        ("Invoice,Amount|1001,|1002,", "column 'Amount' holds no numbers"),
        ("Invoice,Amount|1001,#REF!|1002,#REF!", "row 2, column 'Amount': '#REF!' is not a number"),
        ("name,code|a,INV 7|b,INV 8", "'INV 7' is not a number"),
        ("Debit,Credit|" + "5,|" * 3000 + ",7|" + "5,|" * 3000, "'Debit', 'Credit'"),
    ],
)
def test_there_is_no_falling_back_on_another_column(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        (
            "Name,Amount|a,10|b,25|Subtotal,35|c,7|Subtotal,7|Grand total,42",
            "10 25 7",
            "rows 4, 6 and 7 were left out as totals",
        ),
        ("Name,Amount|a,10|b,25|Subtotal,35|Tax,7|Total,42|Amount due,42", "10 25 7", "rows 4, 6 and 7"),
        ("Name,Amount|Alder,10|Alder Total,10|Birch,5|Birch,6|Birch Total,11", "10 5 6", "rows 3 and 6"),
        ("Name,Amount|lone,99|a,10|b,25|Total for B,35", "99 10 25", "row 5 was left out as a total"),
        ("Name,Amount|a,10|b,25|Subtotal,35|c,7|Total,77", "10 25 7", "rows 4 and 6"),
        ("Name,Amount|Total,35|a,10|b,25", "10 25", "row 2 was left out as a total"),
        ("Name,Amount|a,10|b,-4|c,5|Total credits,15|Total debits,4|Net total,11", "10 -4 5", "rows 5, 6 and 7"),
        ("Name,Amount|a,10|b,25|,35|c,1|d,2|,3|,38", "10 25 1 2", "rows 4, 7 and 8"),
        ("Customer,Invoice,Amount|Alder,A-1,10|Alder,A-2,25|Alder,,35|Birch,B-1,7", "10 25 7", "row 4 was left"),
        ("Invoice,Amount|1001,10|1002,25|,35", "10 25", "row 4 was left out as a total"),
        ("10|25|-----|35", "10 25", "row 4 was left out as a total"),
        ("10|25|Total: 35", "10 25", "row 3 was left out as a total"),
        ("  10 a.py|  25 b.py|  35 total", "10 25", "row 3 was left out as a total"),
        ("a,0.1234567890123456|b,0.2|total,0.32345678901234565", "0.1234567890123456 0.2", "row 3"),
        ("Teil;Länge|a;1,2 m|b;450 mm|Zwischensumme;1650", "1200 450", "row 4 was left out as a total"),
        ("Client;Montant|a;10,50|b;2,00|Sous-total HT;12,50", "10.5 2", "row 4"),
        ("Наименование;Сумма|а;10|б;25|Итого:;35", "10 25", "row 4"),
        ("品名,金額|甲,10|乙,25|小計,35|丙,7|合計,42", "10 25 7", "rows 4 and 6"),
        ("Tétel;Összeg|a;10|b;25|ÖSSZESEN;35", "10 25", "row 4"),
        (
            "Name,Amount|Balance b/f,500|a,120|b,-20|Balance c/f,600",
            "120 -20",
            "rows 2 and 5 were left out as balances",
        ),
        ("Text;Betrag|Neuer Saldo;600|a;120|b;-20|Alter Saldo;500", "120 -20", "rows 2 and 5"),
        ("Name,Amount|Opening balance,500|a,120|b,-20|Total,100|Closing balance,600", "120 -20", "rows 2 and 6"),
        (
            "Name,Amount,Type|Opening balance,500,|a,120,credit|b,20,debit|Closing balance,600,",
            "120 20",
            "rows 2 and 5",
        ),
        ('{"a": 10, "b": 25, "total": 35}', "10 25", "entry 3 was left out as a total"),
        ("Name,Amount|=====,=====|a,10|----------|b,25", "10 25", "rows 2 and 4 were left out as rules"),
        ("Name,Amount|Kitchen|a,10||March 2025,|b,25", "10 25", "rows 2 and 5 were left out as headings"),
        ("Amount,Name|Kitchen|10,a|Hall|25,b", "10 25", "rows 2 and 4 were left out as headings"),
        ("Name,Amount|a,10|Name,Amount|b,25", "10 25", "row 3 was left out as a heading"),
        ("10|# hall|25|Kitchen:|7", "10 25 7", "rows 2 and 4 were left out as headings"),
        (
            "Date,Name,Amount|2025-03-02,a,10|2025-03-03,b,|2025-03-04,c,25",
            "10 25",
            "row 3 was left out as having an empty",
        ),
        ('[{"name": "a", "amount": 1}, {"name": "b", "amount": null}]', "1", "entry 2 was left out as having an empty"),
        (
            "Date,Name,Amount|2025-03-02,a,10|2025-03-03,b,25||Printed Monday, March 31, 2025",
            "10 25",
            "row 5 was left out as a footer",
        ),
        ("Name,Amount|a,10|b,25|Count,2", "10 25", "row 4 was left out as a footer"),
        ("Name,Amount|a,10|b,30|Total,40|Average,20", "10 30", "row 5 was left out as a footer"),
        ("amount|10|25||Alle Angaben ohne Gewähr", "10 25", "row 5 was left out as a footer"),
        (" amount|--------|     10|     25|(2 rows)", "10 25", "row 5 was left out as a"),
        (
            "=== slowest 9 durations ===|3.02s call a.py::x|1.51s call a.py::y||=== 2 passed in 4.6s ===",
            "3.02 1.51",
            "row 5",
        ),
    ],
)
def test_rows_that_are_no_items_are_left_out_with_a_note(read, text, expected, note):
    found, _, notes = read(text)
    assert list(map(float, found)) == list(map(float, numbers(expected)))
    assert note in notes
    assert "--keep-rows keeps" in notes


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("Name,Amount|a,10|Total Fitness,25|b,7", "10 25 7", "row 3 ('Total Fitness') was read as an item"),
        ("Name,Amount|a,25|Total Fitness,25|b,7", "25 25 7", "row 3 ('Total Fitness') was read as an item"),
        ("Name,Amount|a,10.00|b,25.00|Total,35.01", "10 25 35.01", "row 4 ('Total') was read as an item"),
        ("Name,Amount|Opening balance,500|a,120", "500 120", "may be a balance"),
        ("Name,Amount|a,10|b,25|Yekûn,35", "10 25 35", "row 4 ('Yekûn') was read as an item, but may be a total"),
        ("Name,Amount|a,10|b,25|Kokku A,35|c,30|d,4|Kokku B,34", "10 25 35 30 4 34", "rows 4 and 7"),
        ("1|2|3|6", "1 2 3 6", "row 4"),
        ("40\t/srv/a|30\t/srv/b|74\t/srv|9\t/opt", "40 30 74 9", "row 3 ('/srv') was read as an item, but is a folder"),
        ("Name,Amount|a,10|b,25|c,8|Average,14", "10 25 8 14", "row 5 ('Average') was read as an item"),
        ("Text;Betrag;S/H|a;40;S|b;25;H", "40 25", "column 'S/H' ('S', 'H') seems to give each amount a sign"),
        ("Name,Amount,Kind|a,40,Invoice|b,25,Credit note", "40 25", "column 'Kind'"),
    ],
)
def test_what_only_looks_doubtful_stays_with_a_note(read, text, expected, note):
    found, _, notes = read(text)
    assert found == numbers(expected)
    assert note in notes


@pytest.mark.parametrize(
    "text",
    [
        "Name,Amount|a,1|b,2|c,3",
        "Name,Amount|Summer fair,10|Consumables,25|Somerset,36",
        "Name,Amount,Type|a,40,debit|b,-25,credit",
        "Name,Amount|a,10||b,25||c,8||d,9",
        "Name,Amount|a,10|,25|b,8",
        "Memo,Amount|a,1|b,2|,3|c,5|,4|d,6|,9|e,1",
    ],
)
def test_an_ordinary_table_gets_no_note(read, text):
    assert read(text)[2] == ""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Name,Amount|a,10|b,25||c,see note", "row 5, column 'Amount': 'see note' is not a number"),
        ("10|25||n/a", "row 4: 'n/a' is not a number"),
        ("10|twenty five|7", "row 2: 'twenty five' is not a number"),
        ("Name,Amount|a,10|b;25|c,7", r"row 3 \('b;25'\) ends before column 'Amount', but holds a number"),
        ("Date,Name,Amount|2025-03-02,a,10|2025-03-03,b,4|2025-03-03,25.00", "row 4 .* ends before column"),
        ("Name,Amount|a,10|b,25|Total,thirty-five", "'thirty-five' is not a number"),
    ],
)
def test_an_item_with_a_lost_amount_is_not_taken_for_layout(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_one_flag_keeps_every_row(read):
    found, labels, notes = read("Name,Amount|Hall|a,10|b,25|c,|Total,35", "--keep-rows")
    assert (found, labels) == ([0, 10, 25, 0, 35], ["Hall", "a", "b", "c", "Total"])
    assert notes == "rows 2 and 5 were kept with an amount of 0, for want of a number"


def test_debits_and_credits_in_two_columns(read):
    found, _, notes = read(
        "Text,Debit,Credit,Balance|Opening balance,,900,900|a,400,,500|b,,250,750", "--column credit"
    )
    assert found == [250]
    assert "row 3 was left out as having an empty amount" in notes
    assert "column 'Debit' seems to hold the amounts of the other sign" in notes


@pytest.mark.parametrize("name", ["Qty", "Anzahl", "Кол-во", "数量", "No. of pieces", "Kogus"])
def test_quantities_are_used_only_on_request(read, name):
    text = f"Part;{name};Length|Leg;2;720|Rail;3;450|Total;5;2790"
    found, _, notes = read(text, "--column 3")
    assert found == [720, 450]
    assert f"column '{name}' may hold quantities, but each row was read as one item; --count" in notes
    found, _, notes = read(text, "--count 2")
    assert found == [720, 720, 450, 450, 450]
    assert "--count" not in notes


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("2x,720|x1,450", "--count 1"),
        ("2 pcs,720|1 pc,450", "--count 1"),
        ("2.0,720|1.0,450|0,9", "--count 1 --delimiter ,"),
        ("2 x 720mm|1 x 450mm", "--delimiter x --count 1"),
    ],
)
def test_forms_of_a_quantity(read, text, flags):
    assert read(text, flags)[0] == [720, 720, 450]


@pytest.mark.parametrize(
    ("cell", "fault"),
    [("", " is empty"), ("1.5", ".* is no quantity"), ("-1", ".* is no quantity"), ("1.000", ".* is ambiguous")],
)
def test_a_bad_quantity_is_named(read, cell, fault):
    with pytest.raises(ValueError, match=f"row 3, column 'Qty'{fault}"):
        read(f"Qty,Length|2,720|{cell},450", "--count qty")


def test_numeric_invoice_numbers_are_labels(read):
    assert read("Invoice,Customer,Amount|1001,Alder,1|1002,Alder,2|1003,Birch,4")[1] == ["1001", "1002", "1003"]
    assert read("Arve,Summa|20251,1|20252,2", "--column 2")[1] == ["20251", "20252"]
    assert read("Net,Gross|1000,1190|2000,2380", "--column gross")[1] is None


@pytest.mark.parametrize("seed", range(20))
def test_a_random_nested_report_gives_back_its_items(read, seed):
    rng = random.Random(seed)
    lines, items = ["Customer,Ref,Amount"], []
    for region in range(rng.randint(1, 3)):
        start = len(items)
        for customer in range(rng.randint(1, 4)):
            block = [rng.randint(-5000, 90_000) for _ in range(rng.randint(1, 4))]
            lines += [f"Client {customer},,"] * rng.randint(0, 1)
            lines += [f"Client {customer},A-{len(items) + at},{each / 100:.2f}" for at, each in enumerate(block)]
            lines.append(f"{rng.choice(['Subtotal', f'Client {customer} total', ''])},,{sum(block) / 100:.2f}")
            lines += [""] * rng.randint(0, 1)
            items += block
        lines.append(f"Total for region {region},,{sum(items[start:]) / 100:.2f}")
    lines.append(f"TOTAL,,{sum(items) / 100:.2f}")
    assert read("|".join(lines))[0] == [Fraction(each, 100) for each in items]
