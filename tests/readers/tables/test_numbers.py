import decimal
from decimal import Decimal as D

import pytest

from coium import InputError


def table(*amounts, separator="\t"):
    lines = [("order", "item", "amount"), *((str(n), "a", f'"{amount}"') for n, amount in enumerate(amounts))]
    return "\n".join(map(separator.join, lines))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1 234,5", "1234.5"),
        ("1\u202f234", "1234"),
        ("1'234.50", "1234.5"),
        ("1,234,567", "1234567"),
        ("1.234.567", "1234567"),
        ("12,34,567.8", "1234567.8"),
        ("0.125", "0.125"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        (".5", "0.5"),
        ("5.", "5"),
        ("+5", "5"),
        ("-0.00", "0"),
        ("1.5E+3", "1500"),
        ("$ 3.50", "3.5"),
        ("R$3,50", "3.5"),
        ("3,50 EUR", "3.5"),
        ("kr. 12,-", "12"),
        ("£-", "0"),
        ("３．５", "3.5"),
        ("0.000000001", "1e-9"),
        ("2.5500000000000003", "2.55"),
        ("2.5499999999999998", "2.55"),
        ("123456789.12000001", "123456789.12"),
        ("5.551115123125783e-17", "0"),
        ("12345678901234567.89", "12345678901234567.89"),
        (str(2**62 - 1), str(2**62 - 1)),
    ],
)
def test_a_number_means_what_its_writer_meant(rows, written, meant):
    assert rows(table(written)) == [{"a": D(meant)}]


@pytest.mark.parametrize(
    "written",
    ["abc", "nan", "inf", "5%", "1_000", "1,2,3", "12 34", "1.2.3", "1€5", "--1", "-", "0x10", "1/2", "ABC1"],
)
def test_what_is_not_a_number_is_refused(rows, written):
    with pytest.raises(InputError, match=r"line 3: the utility .* is not a number"):
        rows(table("1", written))


@pytest.mark.parametrize("written", ["-1", "−1", "(1.00)", "1-", "-$1", "$-1", "($1)"])
def test_every_way_to_write_a_loss_is_negative(rows, written):
    with pytest.raises(InputError, match="negative"):
        rows(table(written))


@pytest.mark.parametrize(("written", "separator"), [("1.234", "\t"), ("1,234", ";"), ("1,234", ",")])
def test_an_ambiguous_number_needs_the_decimal_mark(rows, written, separator):
    text = table("5", written, separator=separator)
    with pytest.raises(InputError, match=r"line 3: .* ambiguous: pass --decimal"):
        rows(text)
    assert rows(text, decimal=written[1])[1] == {"a": D("1.234")}
    assert rows(text, decimal=",."[written[1] == ","])[1] == {"a": 1234}


def test_other_cells_or_a_comma_separator_settle_the_mark(rows):
    assert rows(table("1.234", "2.5"))[0] == {"a": D("1.234")}
    assert rows(table("1.234", "2,5"))[0] == {"a": 1234}
    assert rows(table("1.234", separator=","))[0] == {"a": D("1.234")}


@pytest.mark.parametrize(
    ("amounts", "options", "cause"),
    [
        (("1.5", "2,5"), {}, "line 3: .* different decimal marks"),
        (("1.5",), {"decimal": ","}, "not a number with the decimal mark ','"),
        (("$1", "€1"), {}, "line 3: .* mixes currencies"),
        (("1e999",), {}, "too large"),
        ((str(2**62 - 1), "1"), {}, "total utility is too large"),
        (("0.000000001", "5000000000"), {}, "keep fewer with --places"),
    ],
)
def test_numbers_that_do_not_go_together_are_refused(rows, amounts, options, cause):
    with pytest.raises(InputError, match=cause):
        rows(table(*amounts), **options)


def test_rounding_away_real_digits_is_reported(rows):
    assert rows(table("0.3333333333333333"), warns=["rounded to 9 decimal places"]) == [
        {"a": D("0.333333333")}
    ]
    found = rows(table("0.125", "0.135"), places=2, warns=["line 2: 0.125 is read as 0.12; 2 amounts"])
    assert found == [{"a": D("0.12")}, {"a": D("0.14")}]


def test_a_product_is_rounded_after_multiplying(rows):
    assert rows("order,item,qty,price\n1,a,3,3.3333333333333335\n") == [{"a": 10}]


def test_the_callers_decimal_context_does_not_matter(rows):
    with decimal.localcontext(prec=3):
        assert rows("order,item,qty,price\n1,a,1001,1234.56\n") == [{"a": D("1235794.56")}]
