"""Reach a Dask cluster, and make sure that its workers run the same code as the client."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from coium.errors import InputError
from coium.fast.cluster.part import source_hash

try:
    import dask
    from distributed import Client
except ImportError as error:
    raise InputError("mining on a cluster needs Dask: pip install 'coium[dask]'") from error

_CONNECT_SECONDS = 10  # Dask would try for 30


@contextmanager
def connected(client: Client | str) -> Iterator[Client]:
    """The caller's client, which stays open, or a new one for the scheduler at an address."""
    if isinstance(client, str) and client.strip():
        with _connect(client) as own:
            yield own
    elif not isinstance(client, Client) or client.asynchronous:
        raise InputError(
            f"client (--scheduler) must be a blocking Dask Client or a scheduler's address, not {client!r}"
        )
    elif client.status != "running":
        raise InputError(f"the Dask client is {client.status}")
    else:
        yield client


def _connect(address: str) -> Client:
    configured = dask.utils.parse_timedelta(dask.config.get("distributed.comm.timeouts.connect"))
    seconds = min(configured, _CONNECT_SECONDS)
    try:
        return Client(address, timeout=seconds, set_as_default=False, name="coium")
    except (ValueError, TypeError) as error:
        raise InputError(f"{address!r} is not a scheduler's address like tcp://HOST:8786 ({error})") from None
    except OSError as error:
        raise ConnectionError(
            f"no Dask scheduler answered at {address} within {seconds:g} s. "
            "Give the address that `dask scheduler` printed when it started"
        ) from error


def checked_workers(client: Client, known: dict[str, int]) -> dict[str, int]:
    """The threads of each worker that is there now. Those that are not `known` are checked first."""
    workers: dict[str, int] = client.nthreads()
    new = sorted(workers.keys() - known.keys())
    answers = client.run(source_hash, workers=new, on_error="return") if new else {}
    for address in new:
        answer = answers.get(address)
        if answer is None or isinstance(answer, OSError):  # it has just left
            del workers[address]
        elif answer != source_hash():
            cause = f", or none ({answer})" if isinstance(answer, Exception) else ""
            raise InputError(
                f"the Dask worker at {address} has another version of coium than this client{cause}. "
                "Install the same version on every machine, and restart the workers"
            )
    return workers
