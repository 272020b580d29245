"""A real Dask cluster on loopback, with a process for each worker."""

import os
import signal
import time

import pytest
from distributed import Client, LocalCluster
from support import EDGE, LINE, SQUARE, edge

import monoseek
from monoseek._running.runners import size

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_axes_may_have_the_names_of_dasks_keywords(client):
    axes = {"retries": range(1, 7), "workers": range(1, 7)}
    result = monoseek.frontier(
        lambda retries, workers: retries * workers, axes, at_most=12, executor=client
    )
    assert edge(result) == EDGE


def test_repeats_are_separate_calls(client, tmp_path):
    def f(n):
        (tmp_path / os.urandom(8).hex()).touch()
        return True

    for executor in client, client.get_executor():
        monoseek.frontier(f, {"n": [0]}, repeat=8, vote="all", executor=executor)
    assert len(list(tmp_path.iterdir())) == 16


def test_the_jobs_are_as_many_as_the_cluster_runs(client):
    for executor in client, client.get_executor():
        assert size(executor) == 2


def test_exceptions_are_read_as_anywhere(client):
    def f(n):
        if n > 37:
            raise MemoryError("out of it")
        return True

    assert edge(monoseek.frontier(f, LINE, executor=client, fail_on=MemoryError)) == [(37,)]
    with pytest.raises(MemoryError, match="out of it"):
        monoseek.frontier(f, LINE, executor=client)


def test_a_probe_that_is_no_longer_needed_keeps_its_slot_and_is_not_awaited(client, tmp_path):
    def f(n, slot):
        (tmp_path / str(slot)).touch(exist_ok=False)
        while slot == 0 and not (tmp_path / "go").exists():
            time.sleep(0.02)
        (tmp_path / str(slot)).unlink()
        return n

    try:
        result = monoseek.find(f, 50, LINE, tolerance=50, executor=client, falling=[])
        assert result.match is not None and result.probes == 2
    finally:
        (tmp_path / "go").touch()


def test_ctrl_c_does_not_wait_for_the_cluster(client, tmp_path):
    caller = os.getpid()

    def f(n):
        (tmp_path / "began").write_text(str(time.time()))
        os.kill(caller, signal.SIGINT)
        while not (tmp_path / "go").exists():
            time.sleep(0.02)

    try:
        with pytest.raises(KeyboardInterrupt) as raised:
            monoseek.frontier(f, LINE, executor=client, jobs=1)
        assert time.time() - float((tmp_path / "began").read_text()) < 2
    finally:
        (tmp_path / "go").touch()
    assert raised.value.monoseek_result.status == "interrupted"


def test_an_isolated_crash_spares_the_worker(client):
    options = {"executor": client, "on_crash": "fail", "isolate": True, "retries": 0}
    assert edge(monoseek.frontier(lambda n: n < 2 or os._exit(1), {"n": range(3)}, **options)) == [
        (1,)
    ]


# The tests that kill workers come last, since the cluster restarts those in its own time.
def test_a_worker_that_is_killed_in_mid_probe_changes_nothing(client, tmp_path):
    def f(a, b):
        if (a, b) == (3, 4) and not (tmp_path / "killed").exists():
            (tmp_path / "killed").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return a * b

    options = {"executor": client, "on_crash": "fail", "fail_on": Exception}
    assert edge(monoseek.frontier(f, SQUARE, at_most=12, **options)) == EDGE
    assert (tmp_path / "killed").exists()


def test_a_lost_worker_is_never_a_verdict(client):
    client.cluster.scheduler.allowed_failures = 0
    options = {"executor": client, "on_crash": "fail", "fail_on": Exception, "retries": 1}
    with pytest.raises(monoseek.SearchError, match="(?s)KilledWorker.*try 2") as raised:
        monoseek.frontier(lambda n: os._exit(1), {"n": [0]}, **options)
    assert not raised.value.monoseek_result.failing_edge
