"""Mine on request and answer with the cost, as one line of JSON each way.

It runs as a script under any checkout of coium, so it uses only released names.
"""

import json
import pickle
import sys
import time
import tracemalloc
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import coium


@cache
def _database(file: str) -> coium.Database:
    return coium.Database(*pickle.loads(Path(file).read_bytes()))


def seconds(db: coium.Database, options: dict[str, Any]) -> float:
    start = time.perf_counter()
    coium.mine(db, **options)
    return time.perf_counter() - start


def peak_mb(db: coium.Database, options: dict[str, Any]) -> float:
    tracemalloc.start()
    coium.mine(db, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def answer(db: coium.Database, options: dict[str, Any]) -> dict[str, Any]:
    """The lowest utility, and checksums that depend on every result and on their order."""
    patterns, checksums = coium.mine(db, **options), [0, 0, 0]
    for block in patterns.blocks():
        arrays: tuple[Any, ...] = block.items, block.utilities, block.supports
        checksums = [zlib.crc32(array.data, so_far) for array, so_far in zip(arrays, checksums, strict=True)]
    return {"lowest": str(patterns[-1].utility) if patterns else None, "checksums": checksums}


if __name__ == "__main__":
    for line in sys.stdin:
        question, file, options = json.loads(line)
        reply = {"seconds": seconds, "peak_mb": peak_mb, "answer": answer}[question]
        print(json.dumps(reply(_database(file), {"threads": 1, "progress": False} | options)), flush=True)
