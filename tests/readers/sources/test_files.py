import bz2
import gzip
import io
import lzma
import sys
import zipfile

import pytest

from coium import InputError, read
from coium.readers import limits
from coium.readers.sources import files

TEXT = "order,item,amount\n1,{},2\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "xz": lzma.compress,
    "zip": lambda data: zipped({"a/": "", "a/x.csv": data, "__MACOSX/._x.csv": "x", "README.txt": "x"}),
    "gzip-in-zip": lambda data: zipped({"x.gz": gzip.compress(data)}),
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_archives_are_unpacked_and_refused_when_cut_short(rows, pack):
    packed = pack(TEXT.format("tea").encode())
    assert rows(packed) == [{"tea": 2}]
    with pytest.raises(InputError, match="damaged"):
        rows(packed[:-9])


def test_standard_input_may_be_packed(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"1 2:3:1 2\n"))))
    assert read("-").total_utility == 3


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_unicode_and_western_windows_text_need_no_flag(rows, encoding):
    label = "Größe à 5 € – l’été"
    assert rows(TEXT.format(label).encode(encoding)) == [{label: 2}]


def test_a_guessed_code_page_is_announced(rows, caplog):
    rows(TEXT.format("café").encode("cp1252"))
    assert "read as Windows-1252; if 'café' is wrong, pass --encoding" in caplog.text


@pytest.mark.parametrize(
    ("label", "encoding"),
    [
        ("чай", "cp1251"),
        ("masło", "cp1250"),
        ("καφές", "cp1253"),
        ("茶", "gbk"),
        ("ココア", "shift_jis"),
        ("café", "cp850"),
        ("café", "mac_roman"),
    ],
)
def test_other_code_pages_need_the_flag(rows, label, encoding):
    data = TEXT.format(label).encode(encoding)
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        rows(data)
    assert rows(data, encoding=encoding) == [{label: 2}]


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (TEXT.format("café").encode() + b"2,th\xe9,1\n", {}, "line 3: 'thé' is not UTF-8, though"),
        (TEXT.format("café").encode("cp1252"), {"encoding": "utf-8"}, "line 2: not valid utf-8"),
        (b"1 2\n", {"encoding": "klingon"}, "--encoding 'klingon' is unknown"),
        (b"1 2\n", {"encoding": "zlib"}, "--encoding 'zlib' is unknown"),
        (b"1 2\n3 4\n5 6 7 8 9\n\0\0\0\0", {}, "line 4: a NUL byte"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", {}, "workbook is damaged"),
        (zipped({"a.csv": "1", "b.csv": "2"}), {}, r"several files \('a.csv', 'b.csv'\)"),
        (zipped({}), {}, "holds no file"),
        (zipped({"xl/workbook.xml": "<"}), {}, "workbook is damaged"),
        (b"PAR1\x15\x00", {}, "Parquet file is damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unreadable_input_is_named(rows, data, options, cause):
    with pytest.raises(InputError, match=cause):
        rows(data, **options)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: No such file"):
        read(tmp_path / "absent.csv")
    with pytest.raises(InputError, match=tmp_path.name):
        read(tmp_path)
    with pytest.raises(InputError, match="cannot read a float"):
        read(7.0)


def test_an_endless_line_is_refused_at_the_limit():
    class Endless:
        given = 0

        def read(self, size):
            self.given += size
            return b"1" * size

    stream = Endless()
    with pytest.raises(InputError, match="line 1: longer than the limit of 16 MiB"):
        read(stream)
    assert stream.given <= limits.MAX_LINE_BYTES + limits.MIB


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 32,768 MiB"):
        read(tmp_path / "huge")


def test_only_tables_may_be_larger_than_what_is_held_in_memory(rows, monkeypatch):
    monkeypatch.setattr(files, "FIRST_CHUNK_BYTES", 4096)
    monkeypatch.setattr(limits, "MAX_HELD_BYTES", 8192)
    assert rows("order,item\n" + "1,a\n" * 3000) == [{"a": 3000}]
    with pytest.raises(InputError, match="held in memory"):
        rows("1:1:1\n" * 3000)


def test_a_long_read_shows_its_progress(rows, monkeypatch, capsys):
    monkeypatch.setattr(files, "_PROGRESS_BYTES", 0)
    rows("1 2\n")
    assert not capsys.readouterr().err
    rows("1 2\n", progress=True)
    assert "Reading the stream" in capsys.readouterr().err


@pytest.mark.parametrize("kind", ["gzip", "zip"])
def test_an_archive_that_unpacks_too_far_is_refused(rows, monkeypatch, kind):
    packed = PACKERS[kind](b"1\n" * limits.MIB)
    monkeypatch.setattr(limits, "ANY_RATIO_BYTES", limits.MIB)
    with pytest.raises(InputError, match="200 times its size"):
        rows(packed)
    monkeypatch.setattr(limits, "MAX_BYTES", limits.MIB // 2)
    with pytest.raises(InputError, match="larger than the limit"):
        rows(packed)


def test_archives_nest_only_so_deep(rows):
    data = b"1 2\n"
    for _ in range(4):
        data = gzip.compress(data)
    with pytest.raises(InputError, match="nested"):
        rows(data)


def test_a_field_past_the_limit_is_refused(rows):
    with pytest.raises(InputError, match="line 2: a field is longer than the limit"):
        rows(TEXT.format("x" * 200_000))


def test_short_rows_under_a_huge_header_are_refused(rows):
    header = ",".join(f"c{number}" for number in range(5_000))
    with pytest.raises(InputError, match="wider than the rows"):
        rows(header + "\n1" * 2_000, input_format="matrix")
