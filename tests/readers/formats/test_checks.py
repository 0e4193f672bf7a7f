"""Input that would read without fault as something that it is not."""

import logging

import pandas as pd
import pytest

from coium import InputError

WORDS = "milk,bread\nmilk,eggs,jam\nbread\n"
WIDE = [" ".join(map(str, range(start, start + 12))) for start in (1, 3, 2)]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Week twelve\n" + WORDS, "line 1: .* title .*'Week twelve'"),
        ("Woche 12\nmilk bread\nmilk eggs jam\nbread\n", "line 1: .* title"),
        ("Orders with milk\nmilk bread\nmilk eggs jam\nbread\n", "title .*'Orders'"),
        ("North, March\nmilk bread\nmilk eggs\n", "line 2: 'milk bread' .* --item-separator ' '"),
        ('"milk,bread"\n"milk,eggs"\njam\n', "'milk,bread' is read as one item"),
        ("".join(f"{row} 5\n" for row in WIDE), "rows of 13 whole numbers"),
        ("A1,tea\nA1,pot\nA2,tea\n", "'A1' .* id"),
        ("1 20 30\n2 20\n3 30 40 50\n4 20\n5 40\n", "'1' .* id"),
        ("2,10,1,20\n1,30\n3,20,1,30\n", "--input-format pairs"),
        ("tea,2,jam,1\njam,3\ntea,1\n", "every second field"),
        ("tea,jam\n#2 pencil,tea\n", "line 2: skipped as a comment"),
        ("2 x tea,1 x jam\n3 x tea\n", "'2 x tea' is read as one item"),
        ("tea (2),jam\ntea\n", "its quantity"),
        ("tea:1 jam:2\ntea:3\n", "'tea:1' is read as one item"),
    ],
)
def test_doubtful_baskets_warn_even_if_the_format_is_named(rows, text, warning):
    assert rows(text, warns=[warning]) == rows(text, input_format="baskets", warns=[warning])


@pytest.mark.parametrize("above", ["1,a,1,2\n", "Doc,Goods,Each\n1,a,2\n1,b,3\n"])
def test_sales_above_the_header_are_pointed_out(rows, above):
    rows(above + "order,item,qty,price\n2,a,1,2\n", warns=["like data above the header"])


def test_a_first_list_is_not_silently_taken_for_the_header(rows):
    rows("T1\ta,b\nT2\ta,c\nT3\tb\nT4\tc,a\n", item_separator=",", warns=["looks like data"])


def test_naming_the_format_settles_rows_of_one_width(rows):
    text = "1 10\n1 11\n2 10\n"
    assert rows(text, warns=["rows of 2 whole numbers"]) == rows(text, input_format="baskets")


@pytest.mark.parametrize(
    ("first", "second"), [("Tea", "Tea."), ("Tea", "Ｔｅａ"), ("12", "１２"), ("a b", "a  b")]
)
def test_labels_that_look_alike_are_kept_apart_with_a_warning(rows, first, second):
    assert rows([[first, second]], warns=["differ only in"]) == [{first: 1, second: 1}]


@pytest.mark.parametrize("text", [WORDS, "\n".join(WIDE), "1 2\n2 3 4\n3\n", "a b\nc d\ne f\n"])
def test_ordinary_baskets_give_no_warning(rows, text):
    assert len(rows(text)) == 3


def test_arff_is_refused(rows):
    with pytest.raises(InputError, match="ARFF"):
        rows("@relation x\n@attribute a {t}\n@attribute b {t}\n@data\nt,?\nt,t\n")


def test_a_frame_of_items_reads_as_baskets(rows):
    frame = pd.DataFrame([["tea", "jam"], ["tea", None], [7.0, "tea"]])
    assert rows(frame, input_format="baskets") == [{"tea": 1, "jam": 1}, {"tea": 1}, {"7": 1, "tea": 1}]


@pytest.mark.parametrize("row", ["Grand Total,2 items", "1 Total,all", "TOTAL:,x", "1,Subtotal", "Summe,x"])
def test_rows_of_totals_are_dropped(rows, row):
    text = f"order,item,amount\n1,tea,9\n1,Total Care,24\n{row},33\n"
    assert rows(text, warns=["1 holding totals, first at line 4"]) == [{"tea": 9, "Total Care": 24}]


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        ("1,tea,9\n1,Total,9\n", "'Total' is read as an item"),
        ("1,tea,33\n1,pot,33\n2,tea,14\n2,jam,14\n", "order's total.*--utility"),
        ("NULL,tea,1\nNULL,pot,2\n", "'NULL' is read as one transaction"),
        ("1,4.00638E+12,1\n", "spreadsheet cut short"),
        ("1,a,1\n1,b,2\n1,a|b,3\n", "--item-separator '\\|'"),
        ("1,7.0,1\n1,7,2\n", "item '7.0' also occurs"),
        ('1,"a,b",1\n2,"a,c",2\n3,a,3\n', "'a,b' is read as one item"),
        ("".join(f"{order},tea,1\n" for order in range(20)), "check --transaction"),
    ],
)
def test_doubtful_sales_are_kept_with_a_warning(rows, body, warning):
    kept = sum(sum(row.values()) for row in rows("order,item,amount\n" + body, warns=[warning]))
    assert kept == sum(int(line.rpartition(",")[2]) for line in body.splitlines())


def test_unquoted_decimal_commas_are_not_cut_off_silently(rows, tmp_path):
    header = "order,item,amount,note\n"
    rows(header + "1,a,3,50,\n1,b,€12,00,\n", warns=["'3,50' is read as two fields.*'amount'"])
    assert rows(header + "1,a,3,gift,\n1,b,12,,\n") == [{"a": 3, "b": 12}]
    profits = tmp_path / "profits.csv"
    profits.write_text("item,profit,note\na,3,50,\n")
    rows("order,item,quantity\n1,a,2\n", profits=profits, warns=["'3,50' is read as two fields"])


def test_several_currencies_are_not_added_silently(rows):
    text = "order,item,amount,Currency\n1,a,2,USD\n1,b,3,\n"
    assert rows(text) == [{"a": 2, "b": 3}]
    rows(text + "2,a,300,JPY\n", warns=["'JPY', 'USD'"])


def test_the_item_may_also_give_the_names(rows):
    assert rows("order,item,amount\n1,a,2\n", names="item") == [{"a": 2}]


def test_one_price_for_everything_is_not_an_order_total(rows):
    assert rows("order,item,amount\n1,a,2\n1,b,2\n2,a,2\n2,b,2\n") == [{"a": 2, "b": 2}] * 2


def test_line_numbers_are_not_silently_taken_for_products(rows):
    text = "Order,Item,Material,Net Value\n1,10,tea,9\n1,20,pot,24\n2,10,jam,4\n3,10,tea,3\n"
    rows(text.replace("Material", "Ware"), warns=["'Item' seems to number the lines.*--item"])
    assert rows(text) == [{"tea": 9, "pot": 24}, {"jam": 4}, {"tea": 3}]


@pytest.mark.parametrize(("text", "order", "item"), [("1,2\n3,4\n", "1", "2"), ("A,x\nA,y\n", "A", "x")])
def test_a_first_sale_is_not_silently_taken_for_the_header(rows, text, order, item):
    rows(text, transaction=order, item=item, warns=["looks like data"])


def test_the_note_names_an_unused_price(rows, caplog):
    with caplog.at_level(logging.INFO, "coium"):
        assert rows("order,item,qty,price\n1,tea,2,4\n", quantity="qty") == [{"tea": 2}]
    assert "--price 'price'" in caplog.text


@pytest.mark.parametrize("product", ["basket", "ticket", "id", "Total"])
def test_a_product_of_a_one_hot_matrix_may_be_named_like_a_role(rows, product):
    frame = pd.DataFrame({product: [True, False, True], "tea": [True, True, False]})
    assert rows(frame) == [{product: 1, "tea": 1}, {"tea": 1}, {product: 1}]


def test_zeros_and_ones_are_not_transaction_ids(rows):
    text = "basket,tea\n1,1\n0,1\n1,0\n"
    with pytest.raises(InputError, match="--input-format"):
        rows(text)
    assert rows(text, input_format="matrix") == [{"basket": 1, "tea": 1}, {"tea": 1}, {"basket": 1}]


def test_the_margins_of_a_pivot_table_are_dropped(rows):
    sales = pd.DataFrame({"order": [1, 1, 2], "item": ["tea", "pot", "tea"], "n": [2, 1, 1]})
    pivot = sales.pivot_table(index="order", columns="item", values="n", aggfunc="sum", margins=True)
    found = rows(pivot, input_format="matrix", warns=["column 'All'", "row of totals"])
    assert found == [{"tea": 2, "pot": 1}, {"tea": 1}]
