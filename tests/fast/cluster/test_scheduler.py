"""Mining on a real Dask cluster."""

import _thread
import os
import random
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import dask
import distributed
import pytest

import coium
from coium import Database, InputError, ResultLimitError
from coium.fast.cluster import backlog, part

_PATIENCE = 120  # seconds


def baskets(losses=False):
    rng = random.Random(1)
    rows = [
        {item: rng.randint(-3 if losses else 1, 9) for item in range(90) if rng.random() < 6 / (item + 7)}
        for _ in range(150)
    ]
    return Database.from_transactions(rows, losses=losses)


@pytest.fixture
def endless(tmp_path):
    """A file and options for which the search would visit about 2**60 itemsets and keep few."""
    rng, file = random.Random(2), tmp_path / "dense.txt"
    rows = [[item for item in range(1, 61) if rng.random() < 0.9] for _ in range(400)]
    file.write_text(
        "".join(f"{' '.join(map(str, row))}:{len(row)}:{' '.join('1' * len(row))}\n" for row in rows)
    )
    return file


def wait_until(condition):
    deadline = time.monotonic() + _PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def busy_workers(client):
    return [
        address for address, keys in client.processing().items() if any("mine_part" in key for key in keys)
    ]


def is_idle(client):
    """Neither the scheduler nor any worker knows of a task."""
    on_workers = client.run(lambda dask_worker: len(dask_worker.state.tasks))
    return not client.cluster.scheduler.tasks and not any(on_workers.values())


@pytest.fixture
def short_parts(monkeypatch):
    """Parts of a single step, so that even a small search is split."""
    next_part = backlog.Backlog.next_part
    monkeypatch.setattr(backlog.Backlog, "next_part", lambda *arguments: (next_part(*arguments)[0], 0))


@pytest.mark.usefixtures("short_parts")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"min_cor": 0.2},
        {"min_length": 3, "max_length": 5},
        {"min_support": 12},
        {"require": [3, 8]},
        {"exclude": [0, 5]},
        {"closed": True},
        {"distinct": True},
        {"measure": "cosine", "min_cor": 0.15},
        {"measure": "all-confidence", "min_cor": 0.1},
        {"measure": "bond", "min_cor": 0.05},
        {"losses": True},
        {"min_util": None, "top_k": 1},
        {"min_util": None, "top_k": 5000, "min_cor": 0.1},
        {"min_util": None, "top_k": 8, "distinct": True, "min_length": 2},
    ],
    ids=str,
)
def test_the_answer_and_its_order_are_the_local_ones(client, options):
    options = {"min_util": 0.015} | options
    db = baskets(options.pop("losses", False))
    expected = list(coium.mine(db, **options))
    assert expected
    assert list(coium.mine(db, client=client, **options)) == expected


def test_each_part_of_a_batch_is_meant_for_a_worker_of_its_own_but_may_move(client, monkeypatch):
    gather, wishes = client.gather, set()

    def note_and_gather(futures):
        tasks = (client.cluster.scheduler.tasks[future.key] for future in futures)
        wishes.update((*task.worker_restrictions, task.loose_restrictions) for task in tasks)
        return gather(futures)

    monkeypatch.setattr(client, "gather", note_and_gather)
    coium.mine(baskets(), min_util=0.015, client=client)
    assert wishes == {(address, True) for address in client.nthreads()}


def test_a_search_with_nothing_to_find_ends(client):
    assert len(coium.mine(baskets(), min_util=1, client=client)) == 0


@pytest.mark.parametrize("name", ["mine", "rules"])
def test_the_command_takes_a_scheduler(client, command, example, name):
    local = command(name, example, "--min-util", "0.2")
    assert local.rows
    assert command(name, example, "--min-util", "0.2", "--scheduler", client.scheduler.address) == local


def test_the_limit_on_results_cancels_the_tasks(client, endless):
    with pytest.raises(ResultLimitError, match="more than 1,000 results"):
        coium.mine(endless, min_util=0, max_results=1000, client=client)
    wait_until(lambda: is_idle(client))


def test_ctrl_c_in_python_cancels_the_tasks_and_leaves_the_client_open(client, endless):
    threading.Thread(
        target=lambda: wait_until(lambda: busy_workers(client)) and _thread.interrupt_main()
    ).start()
    with pytest.raises(KeyboardInterrupt):
        coium.mine(endless, top_k=1, min_length=30, client=client)
    wait_until(lambda: is_idle(client))
    assert client.submit(abs, -1).result() == 1


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_in_the_command_cancels_the_tasks(client, endless):
    flags = ["--top-k", "1", "--min-length", "30", "--scheduler", client.scheduler.address]
    with subprocess.Popen([sys.executable, "-m", "coium", "mine", endless, *flags]) as process:
        try:
            wait_until(lambda: busy_workers(client))
            process.send_signal(signal.SIGINT)
            assert process.wait(_PATIENCE) == 130
        finally:
            process.kill()
    wait_until(lambda: is_idle(client))


def test_a_worker_with_another_version_is_named(client):
    def set_hash(value):
        from coium.fast.cluster import part

        part._SOURCE_HASH = value

    address = min(client.nthreads())
    client.run(set_hash, "another", workers=[address])
    try:
        with pytest.raises(InputError, match=f"worker at {address} has another version of coium"):
            coium.mine(baskets(), top_k=3, client=client)
    finally:
        client.run(set_hash, part.source_hash(), workers=[address])


def test_a_worker_whose_coium_cannot_mine_on_a_cluster_is_named(client):
    def hide(is_hidden):
        sys.modules.pop(name, None)
        if is_hidden:
            sys.modules[name] = None

    name, address = part.__name__, max(client.nthreads())
    client.run(hide, True, workers=[address])
    try:
        with pytest.raises(InputError, match=f"worker at {address} has another version of coium .* or none"):
            coium.mine(baskets(), top_k=3, client=client)
    finally:
        client.run(hide, False, workers=[address])


@pytest.mark.usefixtures("short_parts")
@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_killing_every_worker_in_the_middle_of_a_search_loses_nothing(client, monkeypatch):
    """Their nannies start new ones, which have neither the parts nor the context."""
    db, pids, accept, outcomes = baskets(), client.run(os.getpid), backlog.Backlog.accept, []

    def accept_and_kill(self, outcome, threads):
        accept(self, outcome, threads)
        outcomes.append(outcome)
        if len(outcomes) == 3:
            assert self.waiting
            for pid in pids.values():
                os.kill(pid, signal.SIGKILL)

    monkeypatch.setattr(backlog.Backlog, "accept", accept_and_kill)
    options = {"min_util": 0.01, "closed": True}
    with ThreadPoolExecutor() as pool:
        found = pool.submit(coium.mine, db, client=client, **options).result(_PATIENCE)
    assert list(found) == list(coium.mine(db, **options))
    client.wait_for_workers(2)
    assert set(client.run(os.getpid).values()).isdisjoint(pids.values())


def test_an_unreachable_scheduler_is_named_before_the_file_is_read(command):
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))  # taken, and not listening
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        status, _, message = command("mine", "absent.txt", "--top-k", "1", "--scheduler", address)
    assert status == 1
    assert f"no Dask scheduler answered at {address}" in message


def test_a_cluster_without_workers_is_waited_for_and_a_lost_scheduler_is_an_error(caplog):
    settings = {"host": "127.0.0.1", "dashboard_address": None, "processes": False, "protocol": "tcp"}
    with ThreadPoolExecutor() as pool, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        with distributed.LocalCluster(
            n_workers=0, scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}, **settings
        ) as cluster:
            search = pool.submit(coium.mine, baskets(), top_k=3, client=cluster.scheduler_address)
            wait_until(lambda: "no workers; waiting" in caplog.text or search.done())
        with pytest.raises(ConnectionError, match="scheduler was lost"):
            search.result(_PATIENCE)


@pytest.mark.parametrize("wrong", ["", 8786, "tcp://127.0.0.1:port"])
def test_what_is_neither_a_client_nor_an_address_is_refused(wrong):
    with pytest.raises(InputError, match="scheduler's address"):
        coium.mine(baskets(), top_k=3, client=wrong)


def test_a_miner_that_cannot_use_a_cluster_refuses_it(client):
    with pytest.raises(InputError, match=r"does not take client \(--scheduler\)"):
        coium.mine(baskets(), min_util=0.1, algorithm="coium", client=client)


def test_without_dask_only_a_cluster_is_refused(example):
    code = "import sys; sys.modules['dask'] = sys.modules['distributed'] = None; import coium; "
    code += (
        "print(len(coium.mine(sys.argv[1], top_k=2))); coium.mine(sys.argv[1], top_k=2, client='127.0.0.1:1')"
    )
    run = subprocess.run([sys.executable, "-c", code, example], capture_output=True, text=True)
    assert run.stdout == "2\n"
    assert "needs Dask: pip install 'coium[dask]'" in run.stderr
