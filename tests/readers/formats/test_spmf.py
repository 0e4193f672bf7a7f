import io
import subprocess
import sys
from decimal import Decimal as D
from pathlib import Path

import pytest

from coium import InputError, read

CASES = Path(__file__).parents[2] / "cases"


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("untidy.txt", [{"1": 4, "2": 5, "3": 3}, {"2": 3, "3": 4}, {"1": 4, "2": 5}]),
        ("repeated_item.txt", [{"1": 6, "2": 3}, {"1": 1}, {"2": 2}]),
        ("zero_utility.txt", [{"1": 5, "2": 0}, {"2": 0}, {"1": 5, "2": 0}]),
        ("large_numbers.txt", [{"1": 3 * 10**9, "5000000000": 3 * 10**9}, {"1": 25 * 10**8}]),
        ("decimals.txt", [{"1": D("0.1"), "2": D("0.2")}, {"1": D("0.7")}, {"2": 1, "3": D("0.25")}]),
        ("long_basket.txt", [{str(item): 1 for item in range(1, 3001)}]),
    ],
)
def test_awkward_files_read_as_written(rows, name, expected):
    assert rows(CASES / name) == expected


@pytest.mark.filterwarnings("ignore::coium.InputWarning")
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2:3:1 2\n1 2 3:6:1 2\n", "line 2: 3 items but 2 utilities"),
        ("# a\n\n1 2:3:1 2\n1:3:1 2\n", "line 4: 1 item but 2 utilities"),
        ("1 2:3:1 2\n1 2:1:3 -2\n", "line 2: item '2' has the negative utility -2"),
        ("1 2:3:1 2\n1 2:3\n", "line 2: expected items:transaction utility:item utilities"),
        ("1 2:3:1 2\n1 2\n", "line 2: expected items"),
        ("1 2:3:1 2\n1:1:1:5:6\n", "line 2: expected items"),
        ("1 2:3:1 2\n1::1\n", "line 2: expected one transaction utility"),
        ("1 2:3:1 2\n1:x:1\n", "line 2: the transaction utility 'x' is not a number"),
        ("1 2:3:1 2\n1:1:nan\n", "line 2: the utility 'nan' is not a number"),
        ("1 2:3:1 2\n1:1:1:5 6\n", "line 2: expected a timestamp"),
        ("1 2:3:1 2\n1,2:3:1,2\n", "line 2: items are separated by spaces"),
        ("Title\n1:1:1\n2:2:2\n", "line 1: expected items"),
        ("@ITEM=1=a\n@ITEM=1=b\n1:1:1\n", "line 2: item '1' is already named 'a'"),
        ("@ITEM=1\n1:1:1\n", "line 1: expected @ITEM=code=name"),
        ("1:1:1\n1:1:99999999999999999999\n", "line 2: the utility .* is too large"),
        ("1:1:4000000000000000000\n2:1:4000000000000000000\n", "total utility is too large"),
        ("# nothing\n", "holds no transactions"),
        ("", "holds no transactions"),
    ],
)
def test_a_fault_is_refused_with_file_line_and_cause(tmp_path, text, cause):
    path = tmp_path / "data.txt"
    path.write_text(text)
    with pytest.raises(InputError, match=cause) as refusal:
        read(path)
    assert str(refusal.value).startswith(str(path))


def test_item_lines_give_labels_and_leave_codes():
    text = '@CONVERTED_FROM_TEXT\n@ITEM=1=12" pizza: a=b\n@ITEM=9=unsold\n1 2:3:1 2\n@ITEM=2= tea \n3:1:1\n'
    db = read(io.StringIO(text))
    assert db.codes == ("1", "2", "3")
    assert db.labels == ('12" pizza: a=b', "tea", "3")


def test_shared_names_stay_distinct():
    db = read(io.StringIO("@ITEM=1=a\n@ITEM=2=a\n@ITEM=3=a (1)\n@ITEM=4=5\n1 2 3 4 5:5:1 1 1 1 1\n"))
    assert db.labels == ("a (1) (1)", "a (2)", "a (1)", "5 (4)", "5")


def test_a_wrong_transaction_utility_is_reported_and_not_used(rows):
    found = rows("1:1:1\n1 2:35:12 2\n2:9:1\n", warns=["line 2: the transaction utility 35 .*2 such lines"])
    assert found == [{"1": 1}, {"1": 12, "2": 2}, {"2": 1}]


def test_items_are_text(rows):
    assert rows("007 7 tea:6:1 2 3\n") == [{"007": 1, "7": 2, "tea": 3}]
    assert rows("007 7:3:1 2\n") == [{"007": 1, "7": 2}]
    assert rows(f"{2**70} {2**70 + 1}:3:1 2\n") == [{str(2**70): 1, str(2**70 + 1): 2}]


def test_decimal_commas_and_exponents(rows):
    assert rows("1 2:1,750:1,5 0,25\n") == [{"1": D("1.5"), "2": D("0.25")}]
    assert rows("1 2:1.0E7:1.0E7 0.0\n") == [{"1": 10**7, "2": 0}]


def test_column_options_are_not_ignored(rows):
    with pytest.raises(InputError, match="--item does not apply"):
        rows("1:1:1\n", item="x")


def test_reading_text_imports_no_heavy_library():
    script = (
        "import sys; from coium import read; [read(path) for path in sys.argv[1:]];"
        "print(*{'pandas', 'matplotlib', 'hydra', 'python_calamine', 'pyarrow'} & set(sys.modules))"
    )
    files = [CASES / "running_example.txt", CASES / "leading_zeros.csv"]
    done = subprocess.run([sys.executable, "-c", script, *files], capture_output=True, text=True, check=True)
    assert done.stdout.strip() == ""


@pytest.mark.parametrize("start", ["", "17:", "17\t"])
@pytest.mark.parametrize(("first", "second"), [("1", "2"), ("rye bread", "jam, red")])
def test_pami_files_have_tabs_and_may_start_with_a_timestamp(rows, start, first, second):
    text = f"{start}{first}:3:3\n{start}{first}\t{second}:7:3\t4\n"
    assert rows(text) == [{first: 3}, {first: 3, second: 4}]


def test_the_transactions_of_several_files_follow_each_other(rows):
    assert rows([io.StringIO("1 2:3:1 2\n"), io.StringIO("2:4:4\n")]) == [{"1": 1, "2": 2}, {"2": 4}]
