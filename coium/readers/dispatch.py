"""Send a source to the reader for its format."""

from typing import Any

from coium.database import Database
from coium.readers.baskets import read_baskets
from coium.readers.decoding import decode
from coium.readers.options import Options
from coium.readers.sources import load
from coium.readers.spmf import read_spmf


def read_database(source: Any, options: Options) -> Database:
    text = decode(load(source), options.encoding)
    return (read_spmf if b":" in text.data else read_baskets)(text, options)
