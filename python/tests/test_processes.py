"""Probes in fresh processes, and in pools."""

import multiprocessing
import os
import signal
import subprocess
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy
import pytest
from support import EDGE, SQUARE, edge, is_alive, product, run_script

import monoseek

SHORT = {"n": range(8)}
FEW = {"falling": "n", "verify": 0}
FORK = multiprocessing.get_context("fork")


def test_an_isolated_crash_is_read_as_on_crash_says():
    def dies(n):
        return n <= 4 or os.kill(os.getpid(), signal.SIGKILL)

    result = monoseek.frontier(dies, SHORT, isolate=True, on_crash="fail", jobs=2, **FEW)
    assert edge(result) == [(4,)] and result.failing_edge[0].cause == "crash"
    with pytest.raises(monoseek.SearchError, match='(?s)signal 9.*on_crash="fail"'):
        monoseek.frontier(dies, SHORT, isolate=True, **FEW)


def test_each_isolated_probe_has_a_fresh_process():
    def leaks(n):
        assert "LEAKED" not in os.environ
        os.environ["LEAKED"] = "1"
        return n <= 4

    assert edge(monoseek.frontier(leaks, SHORT, isolate=True, **FEW)) == [(4,)]


def test_a_timeout_ends_all_that_the_probe_started_and_leaves_out_start_up(tmp_path):
    class SlowToLoad:
        def __reduce__(self):
            return time.sleep, (1.2,)

    def hangs(n, model=SlowToLoad()):  # noqa: B008
        if n:
            child = subprocess.Popen(["sleep", "600"])
            (tmp_path / "pid").write_text(str(child.pid))
            child.wait()
        return True

    result = monoseek.frontier(hangs, {"n": range(2)}, timeout=1, on_timeout="fail", jobs=2, **FEW)
    assert edge(result) == [(0,)] and not is_alive(int((tmp_path / "pid").read_text()))


@pytest.mark.parametrize("where", ["isolate", "pool"])
def test_an_odd_exception_comes_back_with_its_type_and_traceback(where):
    class Odd(Exception):
        def __init__(self, code, reason):
            super().__init__(f"{code}: {reason}")

    def breaks(n):
        raise Odd(7, "no licence")

    with ProcessPoolExecutor(1, FORK) as pool, pytest.raises(Odd, match="7: no licence") as raised:
        place = {"isolate": True} if where == "isolate" else {"executor": pool}
        monoseek.frontier(breaks, SHORT, on_crash="fail", **place)
    assert "in breaks" in str(raised.value.__cause__)


@pytest.mark.parametrize("where", ["isolate", "pool"])
def test_a_function_that_cannot_travel_is_never_a_fail(where):
    class Unloadable:
        def __reduce__(self):
            return __import__, ("no_such_module",)

    for held, error in (threading.Lock(), TypeError), (Unloadable(), ImportError):
        with ProcessPoolExecutor(1, FORK) as pool, pytest.raises(error, match="pickle|no_such"):
            place = {"isolate": True} if where == "isolate" else {"executor": pool}
            options = {"on_crash": "fail", "fail_on": Exception, **place}
            monoseek.frontier(lambda n, held=held: True, SHORT, **options)


def test_any_executor_serves_and_stays_open():
    with ThreadPoolExecutor(3) as pool:
        assert edge(monoseek.frontier(product, SQUARE, at_most=12, executor=pool)) == EDGE
        assert pool.submit(int).result() == 0


def test_time_in_an_executors_queue_is_no_timeout():
    with ThreadPoolExecutor(1) as pool:
        pool.submit(time.sleep, 1.5)
        options = {"executor": pool, "timeout": 1, "on_timeout": "fail", **FEW}
        assert edge(monoseek.frontier(lambda n: n < 1, {"n": range(2)}, **options)) == [(0,)]


def set_limit(limit):
    os.environ["LIMIT"] = limit


def dies_past_the_limit(n):
    if n > int(os.environ["LIMIT"]):
        os._exit(1)
    time.sleep(0.2)
    return True


@pytest.mark.parametrize("retries", [0, 3])
def test_a_death_in_a_pool_is_never_blamed_on_an_innocent_probe(retries):
    with ProcessPoolExecutor(4, FORK, set_limit, ("9",)) as pool:
        options = {"executor": pool, "on_crash": "fail", "retries": retries, **FEW}
        assert edge(monoseek.frontier(dies_past_the_limit, {"n": range(20)}, **options)) == [(9,)]


def test_a_pool_that_cannot_start_is_no_verdict():
    with ProcessPoolExecutor(2, FORK, os._exit, (1,)) as pool, pytest.raises(RuntimeError):
        monoseek.frontier(lambda n: True, SHORT, executor=pool, on_crash="fail")


def test_forked_workers_get_seeds_of_their_own(tmp_path):
    def draw(n, seed):
        (tmp_path / str(numpy.random.default_rng(seed).random())).touch()
        return n <= 4

    with ProcessPoolExecutor(2, FORK) as pool:
        result = monoseek.frontier(draw, SHORT, executor=pool, repeat=3, **FEW)
    assert result.probes - 1 <= len(list(tmp_path.iterdir())) > 4


def test_a_function_of_a_notebook_reaches_other_processes(tmp_path):
    source = '''
        import subprocess, sys
        subprocess.run([sys.executable, "-c", """if True:
            import concurrent.futures, multiprocessing, monoseek
            LIMIT = 1
            def fits(n):
                return n <= LIMIT
            pool = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
            for place in {"executor": pool}, {"isolate": True}:
                print(monoseek.frontier(fits, {"n": range(3)}, **place).passing_edge[0].at)
        """], check=True)
    '''
    assert run_script(tmp_path, source) == "{'n': 1}\n" * 2


def test_forked_workers_do_not_keep_the_journal_locked(tmp_path):
    with ProcessPoolExecutor(2, FORK) as pool:
        options = {"at_most": 12, "executor": pool, "journal": tmp_path / "run.jsonl"}
        monoseek.frontier(product, SQUARE, **options)
        assert monoseek.frontier(product, SQUARE, **options).reused
