import io
import re
import warnings

import pytest

from coium import InputWarning, read


def _rows_of(db):
    return [
        {db.labels[db.items[entry]]: db.amount(db.utilities[entry]) for entry in range(start, end)}
        for start, end in zip(db.offsets, db.offsets[1:], strict=False)
    ]


@pytest.fixture(scope="session")
def rows():
    """Read text, bytes or any source into one {label: utility} per transaction.

    `warns` holds a pattern for each warning that must be issued, in order. Any other warning fails,
    unless it is None.
    """

    def read_rows(source, warns=(), **options):
        if isinstance(source, str):
            source = source.encode()
        with warnings.catch_warnings(record=True) as issued:
            warnings.simplefilter("always")
            db = read(io.BytesIO(source) if isinstance(source, bytes) else source, **options)
        messages = [str(warning.message) for warning in issued if warning.category is InputWarning]
        if warns is None:
            return _rows_of(db)
        assert len(messages) == len(warns), messages
        for pattern, message in zip(warns, messages, strict=True):
            assert re.search(pattern, message), message
        return _rows_of(db)

    return read_rows
