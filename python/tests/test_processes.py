"""Probes in fresh processes, and in pools."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import loky
import numpy
import pytest
from support import EDGE, SQUARE, edge, is_alive, product, run_script, set_limit

import monoseek

SHORT = {"n": range(8)}
FEW = {"falling": "n", "verify": 0}
FORK = multiprocessing.get_context("fork")
METHODS = ["fork", "spawn", "forkserver"]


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


class Subclass(ProcessPoolExecutor):
    def __init__(self, limit):
        super().__init__(2, FORK)
        self.limit = limit

    def submit(self, function):
        return super().submit(with_limit, self.limit, function)


def with_limit(limit, function):
    set_limit(limit)
    return function()


def pool_of(method):
    return lambda: ProcessPoolExecutor(2, multiprocessing.get_context(method), set_limit, ("9",))


POOLS = {
    **{method: pool_of(method) for method in METHODS},
    "subclass": lambda: Subclass("9"),
    "loky": lambda: loky.ProcessPoolExecutor(2, env={"LIMIT": "9"}),
    "reusable": lambda: loky.get_reusable_executor(2, initializer=set_limit, initargs=("9",)),
}


@pytest.mark.parametrize(("kind", "retries"), [("fork", 3), *((kind, 0) for kind in POOLS)])
def test_a_death_in_a_pool_is_never_blamed_on_an_innocent_probe(kind, retries):
    def dies_past_the_limit(n):
        if n > int(os.environ["LIMIT"]):
            os._exit(1)
        time.sleep(0.2)
        return True

    with POOLS[kind]() as pool:
        options = {"executor": pool, "on_crash": "fail", "retries": retries, **FEW}
        assert edge(monoseek.frontier(dies_past_the_limit, {"n": range(7, 13)}, **options)) == [
            (9,)
        ]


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


@pytest.mark.parametrize("kind", ["spawn", "loky"])
def test_a_function_that_does_not_pickle_is_named_on_any_pool(kind):
    with POOLS[kind]() as pool, pytest.raises(TypeError, match="must pickle"):
        monoseek.frontier(lambda n, held=threading.Lock(): True, SHORT, executor=pool)  # noqa: B008


if sys.version_info >= (3, 11):  # Before that, a pool has no such setting.

    @pytest.mark.parametrize("method", ["spawn", "forkserver"])
    def test_a_pool_that_replaces_a_broken_one_has_its_settings(method):
        def leaks(n):
            assert "LEAKED" not in os.environ
            os.environ["LEAKED"] = "1"
            return n <= 2 or os._exit(1)

        context = multiprocessing.get_context(method)
        with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
            options = {"executor": pool, "on_crash": "fail", "retries": 0, **FEW}
            assert edge(monoseek.frontier(leaks, SHORT, **options)) == [(2,)]


def test_an_isolated_probe_has_the_callers_arguments_and_flags(tmp_path):
    (tmp_path / "settings.py").write_text("import sys\nLIMIT = int(sys.argv[-1])\n")
    source = """
        import sys, monoseek

        def f(n):
            import settings
            flags = __debug__, sys.flags.utf8_mode, sys.warnoptions[-1], sys.argv
            return flags == (False, 1, "ignore", ["script.py", "-x", "1"]) and n <= settings.LIMIT

        print(monoseek.frontier(f, {"n": [1, 2]}, timeout=60).passing_edge[0].at)
    """
    words = "-O", "-X", "utf8", "-Wignore", "script.py", "-x", "1"
    assert run_script(tmp_path, source, *words) == "{'n': 1}\n"


@pytest.mark.parametrize("method", METHODS)
def test_a_pool_runs_what_a_script_defines_under_its_guard(tmp_path, method):
    source = f"""
        import concurrent.futures, multiprocessing, monoseek
        OFFSET = None

        def start():
            global OFFSET
            OFFSET = 0

        def uses_a_guarded_name(n):
            return n + OFFSET <= LIMIT

        def plain(n):
            return n <= 1

        if __name__ == "__main__":
            context = multiprocessing.get_context("{method}")
            pool = concurrent.futures.ProcessPoolExecutor(1, context, start)
            pool.submit(int).result()
            LIMIT = 1

            class Full(Exception):
                pass

            def guarded(n):
                if n + OFFSET > LIMIT:
                    raise Full
                return True

            for f, options in [
                (guarded, dict(fail_on=Full)),
                (uses_a_guarded_name, dict(fail_on=Exception)),
                (plain, dict(timeout=60)),
            ]:
                print(monoseek.frontier(f, dict(n=[1, 2]), executor=pool, **options).passing_edge[0].at)
            try:
                monoseek.frontier(guarded, dict(n=[2]), executor=pool)
            except Full:
                print("raised")
    """
    assert run_script(tmp_path, source) == "{'n': 1}\n" * 3 + "raised\n"


@pytest.mark.parametrize(
    ("method", "words"), [*((method, ()) for method in METHODS), ("spawn", ("-m", "script"))]
)
def test_an_isolated_probe_may_use_a_pool_of_its_own(tmp_path, method, words):
    source = f"""
        import dataclasses, multiprocessing, monoseek

        @dataclasses.dataclass
        class Part:
            size: int

        def double(part):
            return Part(2 * part.size)

        def f(n):
            assert multiprocessing.get_start_method() == "{method}"
            with multiprocessing.Pool(1) as pool:
                return pool.map(double, [Part(n)])[0].size

        if __name__ == "__main__":
            multiprocessing.set_start_method("{method}")
            print(monoseek.frontier(f, dict(n=[1, 2]), at_most=2, timeout=60).passing_edge[0].at)
    """
    assert run_script(tmp_path, source, *words) == "{'n': 1}\n"


if sys.platform == "linux":  # Only there can a session's processes be listed.

    @pytest.mark.parametrize(
        "line",
        [
            "timeout 600 sh -c 'echo $$ > pid; exec sleep 599'",
            "set -m; sleep 599 & echo $! > pid; wait",
            "set -m; sleep 599 & echo $! > pid; kill -STOP $!; sleep 599",
        ],
    )
    def test_a_timeout_ends_children_in_other_process_groups(tmp_path, line):
        def f(n):
            return subprocess.call(["bash", "-c", line], cwd=tmp_path) == 0

        with pytest.raises(monoseek.SearchError, match="longer than"):
            monoseek.frontier(f, {"n": [0]}, timeout=1, **FEW)
        assert not is_alive(int((tmp_path / "pid").read_text()))
