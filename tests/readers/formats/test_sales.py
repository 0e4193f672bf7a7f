import io
import logging
from decimal import Decimal as D
from pathlib import Path

import pytest

from coium import InputError, InputWarning, read

CASES = Path(__file__).parents[2] / "cases"

CLEAN = "order,item,qty,price\n1,tea,2,1.50\n1,café au lait,1,1249.00\n2,tea,1200,1.50\n"
EXPECTED = [{"tea": 3, "café au lait": 1249}, {"tea": 1800}]
NAMED = {"transaction": "order", "item": "item", "quantity": "qty", "price": "price"}

SAVED_AS = {
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "declared": "sep=^\n" + CLEAN.replace(",", "^"),
    "spaces": 'order item  qty price\n1 tea 2 1.50 \n 1 "café au lait" 1 1249.00\n2 tea 1200 1.50\n',
    "old-mac": CLEAN.replace("\n", "\r"),
    "doubled-cr": CLEAN.replace("\n", "\r\r\n"),
    "title": "Sales, week 12\nPrinted 12:30:00\n\n,,,\n" + CLEAN,
    "empty-rows": CLEAN.replace("\n", "\n\n , ,,\n"),
    "padded": CLEAN.replace(",", " , "),
    "trailing-separator": CLEAN.replace("\n", ",\n"),
    "trailing-separator-below-header": CLEAN.replace("0\n", "0,\n"),
    "empty-first-column": "".join("," + line for line in CLEAN.splitlines(True)),
    "padded-quotes": CLEAN.replace("tea", ' "tea" '),
    "header-case": CLEAN.replace("order,item,qty,price", " ORDER,Item ,Q_t y,PRICE"),
    "thousands": CLEAN.replace("1249.00", '"1,249.00"').replace("1200", '"1,200"'),
    "euros": "order;item;qty;price\n1;tea;2;1,50 €\n1;café au lait;1;1\xa0249,- €\n2;tea;1.200;1,5€\n",
    "decomposed": CLEAN.replace("é", "e\u0301"),
    "no-break-space": CLEAN.replace(" au", "\xa0au"),
    "nul-padding": CLEAN.replace("tea", "tea\0\0"),
    "code-fence": f"```csv\n{CLEAN}```\n",
    "scattered": "order,item,qty,price\n1,tea,1,1.5\n2,tea,1200,1.5\n1,café au lait,1,1249\n1,tea,1,1.5",
    "hash-orders": CLEAN.replace("\n1,", "\n#1,").replace("\n2,", "\n#2,"),
    "row-numbers": "#,order,item,qty,price\n1,1,tea,2,1.5\n2,1,café au lait,1,1249\n3,2,tea,1200,1.5\n",
}


@pytest.mark.parametrize("options", [{}, NAMED], ids=["picked", "named"])
@pytest.mark.parametrize("text", SAVED_AS.values(), ids=SAVED_AS)
def test_an_untidy_file_equals_the_clean_one(rows, text, options):
    assert rows(text, **options) == EXPECTED
    assert read(io.StringIO(text), **options).fingerprint == read(io.StringIO(CLEAN)).fingerprint


def test_a_windows_spreadsheet_export(rows):
    assert rows(CASES / "spreadsheet_export.csv", warns=["dropped 1 of 7 rows.*line 10"]) == [
        {"Crème brûlée": 7, "Café; large": D("2.2")},
        {"Crème brûlée": D("3.5"), "Café; large": D("6.6")},
        {"Espresso machine": 1249},
    ]


def test_labels_stay_text(rows):
    assert rows(CASES / "leading_zeros.csv") == [{"007": 5, "7": 5}, {"007": 5, "NA": 4}, {"NA": 6}]
    assert rows('order,item,amount\n01,="007",1\n1,NA,2\n') == [{"007": 1}, {"NA": 2}]


def test_labels_that_differ_in_case_are_kept_apart_with_a_warning(rows):
    found = rows("order,item,amount\n1,Tea,1\n1,tea,2\n", warns=["'Tea' and 'tea' differ only in case"])
    assert found == [{"Tea": 1, "tea": 2}]


def test_picked_columns_are_named_in_a_note(rows, caplog):
    text = "Invoice No.,StockCode,Description,Quantity,Unit Price (EUR),CustomerID\n1,A,tea,2,3,77\n"
    with caplog.at_level(logging.INFO, "coium"):
        assert rows(text) == [{"A": 6}]
    assert "--transaction 'Invoice No.' --item 'StockCode' --quantity 'Quantity' --price 'Unit" in caplog.text
    assert "add --names 'Description'" in caplog.text


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("order,description,revenue\n1,tea,5\n", {}, 5),
        ("order,item\n1,tea\n1,tea\n", {}, 2),
        ("order,item,qty\n1,tea,4\n", {}, 4),
        ("order,item,price\n1,tea,3\n", {}, 3),
        ("order,item,qty,total\n1,tea,4,10\n", {}, 10),
        ("order,item,qty,price,total\n1,tea,4,3,12\n", {}, 12),
        ("order,item,price,store id,freight\n1,tea,3,17,2.5\n", {}, 3),
        ("order,item,cost\n1,tea,3\n", {"price": "cost"}, 3),
        ("order,item,qty,price\n1,tea,4,3\n", {"quantity": "qty"}, 4),
        ("order,item,qty,cost\n1,tea,4,3\n", {"price": "cost"}, 12),
        (
            "bon,ware,Betrag,betrag\n1,tea,4,3\n",
            {"transaction": "BON", "item": "ware", "utility": "betrag"},
            3,
        ),
    ],
)
def test_utility_comes_from_the_columns_that_there_are(rows, text, options, expected):
    assert rows(text, **options) == [{"tea": expected}]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("a,b,c\n1,x,2\n", {}, "The columns are 'a', 'b', 'c'. Name it with --transaction"),
        ("order,invoice,item\n1,1,x\n", {}, "transaction: it could be any of 'order', 'invoice'"),
        ("order,item,sales,profit\n1,x,2,1\n", {}, "utility: it could be any of 'sales', 'profit'"),
        ("order,item,qty,price,total\n1,x,2,1,3\n", {}, "--utility 'total', or --quantity 'qty' --price"),
        ("order,item,qty,cost\n1,x,2,1\n", {}, "whether the numbers in 'cost' are amounts"),
        ("order,item,menge,price\n1,x,2,1\n", {}, "whether the numbers in 'menge' are amounts"),
        (CLEAN, {"item": "sku"}, r"no column is called 'sku' \(--item\). The columns are 'order'"),
        ("order,item,x,x\n1,a,2,3\n", {"utility": "x"}, "several columns are called 'x'"),
        (CLEAN, {"transaction": "order", "item": "order"}, "--transaction and --item are both 'order'"),
        (CLEAN, {"utility": "price", "quantity": "qty"}, "cannot be combined"),
        (CLEAN, {"separator": "ab"}, "--separator must be one character"),
        (CLEAN, {"decimal": ";"}, "--decimal must be"),
        (CLEAN, {"places": -1}, "--places must be"),
        (CLEAN, {"input_format": "csv"}, "--input-format must be one of"),
        (CLEAN, {"sheet": "1"}, "--sheet does not apply"),
        (CLEAN + "3,tea,1,\n", {}, "line 5: the price is empty"),
        (CLEAN + '3,"a\nb",1,1\n\n4,tea,two,1\n', {}, "line 8: the quantity 'two' is not a number"),
        (CLEAN + "3,tea,1,1,50\n", {}, "line 5: 5 fields under a header of 4"),
        ("order,item,amount,note\n1,a,1,\n1,b,2,\n1,c,3,50,\n", {}, "line 4: 5 fields under a header of 4"),
        (CLEAN + '3,"tea,1,1\n4,tea,1,1\n', {}, "line 5: a quote is not closed"),
        (CLEAN + '3,"tea,1,1\n4,"jam",1,1\n', {}, "line 5: a quote is not closed"),
        ("order,item,profit\n1,a,2\n1,b,-1\n", {}, "line 3: item 'b' has the negative utility -1"),
        ("order,item,profit\n1,a,2\n1,a,-1\n", {}, "line 3: item 'a' has the negative utility -1"),
        ("order,item,qty\n", {}, "holds no transactions"),
        ("order,item,qty\n1,a,-1\n", {}, "holds no transactions, having dropped 1 of 1 row"),
    ],
)
def test_doubt_and_faults_are_refused_with_the_way_out(rows, text, options, cause):
    with pytest.raises(InputError, match=cause):
        rows(text, **options)


def test_unused_numbers_are_pointed_out_when_rows_are_counted(rows):
    found = rows("a,b,c\n1,x,5\n", transaction="a", item="b", warns=["'c' are amounts, so each row counts"])
    assert found == [{"x": 1}]


def test_one_warning_counts_every_dropped_row(rows):
    extra = "3,tea,-1,2\n3,tea,-1,-2\n3,jam,1,(2.00)\n,tea,1,1\nTotal,,n/a,\norder,item,qty,price\n"
    warning = (
        "dropped 6 of 9 rows: 2 with no transaction or item, first at line 8; "
        "1 repeating .* 2 with a negative quantity.* 1 with a negative price"
    )
    assert rows(CLEAN + extra, warns=[warning]) == EXPECTED


def test_a_warning_points_at_the_callers_code():
    with pytest.warns(InputWarning) as issued:
        read(io.StringIO(CLEAN + "3,tea,-1,2\n"))
    assert issued[0].filename == __file__


def test_a_return_is_dropped_under_a_utility_column_too(rows):
    text = "order,item,qty,total\n1,a,2,4\n2,a,-1,-2\n3,b,1,0\n"
    assert rows(text, utility="total", warns=["1 with a negative quantity"]) == [{"a": 4}, {"b": 0}]


def test_rows_that_may_have_slipped_are_pointed_out(rows):
    text = "order,item,amount,customer\n1,a,1,7\n1,b,7\n2,a,1,8\n"
    assert len(rows(text, warns=["line 3: fewer fields"])) == 2
    assert len(rows('order,item,amount\n1,"pipe,2\n2,pipe 5",3\n', warns=["line 2: .* spans lines"])) == 1


def test_each_code_gets_its_commonest_name_and_shared_names_get_the_code():
    lines = [
        "1,A,damaged",
        "2,A,Tea  pot",
        "3,A,Tea pot",
        "4,A,",
        "4,A,",
        "4,A,",
        "1,B,Mug",
        "1,C,Mug",
        "1,D,",
    ]
    db = read(io.StringIO("\n".join(["order,sku,text", *lines])), names="text")
    assert db.codes == ("A", "B", "C", "D")
    assert db.labels == ("Tea pot", "Mug (B)", "Mug (C)", "D")


@pytest.mark.parametrize("separator", ["\t", " ", ",", ";"])
@pytest.mark.parametrize("time", ["08:26:00", "08:26"])
def test_times_between_numbers_do_not_make_a_table_spmf(rows, separator, time):
    lines = [["order", "time", "item", "amount"], *([order, time, "7", "2"] for order in "123")]
    assert rows("\n".join(map(separator.join, lines))) == [{"7": 2}] * 3


def test_transactions_that_differ_in_case_are_kept_apart_with_a_warning(rows):
    assert len(rows("order,item\nA1,tea\na1,jam\n", warns=["separate transactions"])) == 2


TOTALS = "order,item,qty,{}\n1,tea,1,2.5\n1,jam,2,8\n2,tea,3,7.5\n2,jam,1,4\n"


def test_a_price_that_rises_with_the_quantity_is_the_lines_total(rows):
    text = TOTALS.format("price")
    assert rows(text) == [{"tea": 2.5, "jam": 8}, {"tea": 7.5, "jam": 4}]
    assert rows(text, **NAMED, warns=["line's total.*--utility 'price'"])[0] == {"tea": 2.5, "jam": 16}


def test_an_amount_that_ignores_the_quantity_may_be_a_price(rows):
    rows("order,item,qty,amount\n1,a,1,2\n1,b,2,5\n2,a,3,2\n2,b,1,5\n", warns=["--price 'amount'"])


@pytest.mark.parametrize(
    ("header", "first"),
    [("Discount", "0.25"), ("Discount", "25%"), ("Rabatt", "25,0 %"), ("Discount %", "25")],
)
def test_a_discount_is_taken_off_or_else_pointed_out(rows, header, first):
    text = f"order;item;qty;price;{header}\n1;a;2;10;{first}\n1;b;1;3;\n"
    assert rows(text, discount=header) == [{"a": 15, "b": 3}]
    assert rows(text, warns=[f"--discount '{header}'"]) == [{"a": 20, "b": 3}]


@pytest.mark.parametrize("discount", ["25", "$0.50", "-0.1", "120%"])
def test_a_discount_that_is_no_share_is_refused(rows, discount):
    with pytest.raises(InputError, match=r"line 2: the discount .* is not a share"):
        rows(f"order,item,price,off\n1,a,10,{discount}\n", price="price", discount="off")


def test_a_key_of_several_columns_keeps_their_values_apart(rows):
    text = "shop,bill,item\n1,11,a\n11,1,b\n1,11,c\n"
    assert rows(text, transaction=["shop", "bill"]) == [{"a": 1, "c": 1}, {"b": 1}]


@pytest.mark.parametrize(
    "listed", ["['a', 'b, c']", '["a","b, c"]', "['a' 'b, c']", '{a,"b, c"}', "('a', 'b, c')"]
)
def test_a_list_in_brackets_needs_no_flag(rows, listed):
    assert rows(f"order\titems\n1\t{listed}\n2\t['a']\n") == [{"a": 1, "b, c": 1}, {"a": 1}]


def test_lists_need_no_transaction_and_take_only_lists_as_amounts(rows):
    assert rows("day,what\nMon,a|b\nMon,b\n", item_separator="|") == [{"a": 1, "b": 1}, {"b": 1}]
    assert rows("order,items,qty,price\n1,a|b,1|2,3|4\n", item_separator="|") == [{"a": 3, "b": 8}]
    text = "order,items,total\n1,a|b,9\n"
    assert rows(text, item_separator="|", warns=["'total' is not used"]) == [{"a": 1, "b": 1}]
    with pytest.raises(InputError, match="line 2: '9' does not list a value for each of 2 items"):
        rows(text, item_separator="|", utility="total")


def test_a_later_header_with_other_columns_is_refused(rows):
    with pytest.raises(InputError, match="line 3: another header"):
        rows("order,item\n1,a\nitem,order\nb,2\n")


def test_several_files_are_one_table_whatever_the_order_of_their_columns(rows):
    def files(second):
        return [io.StringIO("order,item,amount\n1,a,2\n"), io.StringIO(second)]

    assert rows(files("Amount;Note;Item;Order\n3;x;b;1\n1;;a;2\n")) == [{"a": 2, "b": 3}, {"a": 1}]
    with pytest.raises(InputError, match="line 3: the utility 'x'"):
        rows(files("order,item,amount\n2,a,1\n2,b,x\n"))
    with pytest.raises(InputError, match="no column is called 'amount', which is the utility in the other"):
        rows(files("order,item\n2,a\n"))
    with pytest.raises(InputError, match="need one format"):
        rows(files("1:1:1\n"))
    with pytest.raises(InputError, match="given twice"):
        rows([CASES / "untidy.txt"] * 2)


def test_a_vague_header_is_the_order_if_its_column_holds_order_numbers(rows):
    text = "Name,Receipt No,Product\n" + "#1,,a\n#1,,b\n#2,R7,a\n#3,,a\n#3,,c\nTotal,,\n"
    assert rows(text, warns=["dropped 1"]) == [{"a": 1, "b": 1}, {"a": 1}, {"a": 1, "c": 1}]
    with pytest.raises(InputError, match="cannot tell which column is the transaction"):
        rows("Name,Product,Qty\nAnn,a,1\nAnn,b,1\nBo,a,1\n")
