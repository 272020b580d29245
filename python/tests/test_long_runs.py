"""Journals, Ctrl-C and `kill -9`."""

import dataclasses
import functools
import json
import os
import signal
import threading
import time

import numpy
import pandas
import pytest
from support import (
    EDGE,
    LINE,
    SQUARE,
    edge,
    is_alive,
    product,
    run_script,
    start_script,
    wait_until,
)

import monoseek


def test_a_journal_is_reused_for_other_queries(tmp_path):
    journal = tmp_path / "run.jsonl"
    first = monoseek.frontier(product, SQUARE, at_most=12, journal=journal)
    again = monoseek.count(product, SQUARE, at_most=12, journal=journal)
    assert edge(first) == EDGE and (again.passing, again.reused) == (23, first.probes)
    header, record = map(json.loads, journal.read_text().splitlines()[:2])
    assert header["monoseek_journal"] == 2
    assert record["value"] == int(record["at"]["a"]) * int(record["at"]["b"])


@pytest.mark.parametrize(
    ("one", "other"),
    [
        (lambda b: b, lambda b: 2 * b),
        (functools.partial(product, 1), functools.partial(product, 2)),
    ],
)
def test_a_journal_never_serves_another_function(tmp_path, one, other):
    options = {"at_most": 4, "journal": tmp_path / "run.jsonl"}
    monoseek.frontier(one, {"b": range(9)}, **options)
    assert monoseek.frontier(one, {"b": range(9)}, **options).reused
    with pytest.raises(ValueError, match="journal"):
        monoseek.frontier(other, {"b": range(9)}, **options)


def test_a_name_lets_another_function_resume(tmp_path):
    options = {"journal": tmp_path / "run.jsonl", "name": "fits", "verify": 0}
    monoseek.frontier(lambda n: n <= 37, LINE, **options)
    assert edge(monoseek.frontier(lambda n: 1 / 0, LINE, **options)) == [(37,)]
    assert edge(monoseek.Search(LINE, **options).finish()) == [(37,)]


def test_a_journal_needs_lasting_labels(tmp_path):
    with pytest.raises(ValueError, match="as a mapping"):
        monoseek.frontier(lambda x: True, {"x": [object()]}, journal=tmp_path / "run.jsonl")


def test_threads_that_are_no_longer_needed_still_reach_the_journal(tmp_path):
    journal = tmp_path / "run.jsonl"
    result = monoseek.find(
        lambda n: time.sleep(n / 999) or 1, 1, LINE, jobs=4, falling=[], journal=journal
    )
    assert len(journal.read_text().splitlines()) - 1 == result.probes > 1


# The probes next to the boundary hang, until the file `go` exists.
HANGS = """
    import asyncio, multiprocessing, os, pathlib, time, monoseek
    from concurrent.futures import ProcessPoolExecutor

    def hangs(n):
        if n in (37, 38) and not os.path.exists("go"):
            pathlib.Path(f"{os.getpid()}.hangs").touch()
            return True
        return False

    def plain(n):
        time.sleep(600 * hangs(n))
        return n <= 37

    async def coroutine(n):
        await asyncio.sleep(600 * hangs(n))
        return n <= 37

    axes, options = {"n": range(1000)}, {"falling": "n", "journal": "run.jsonl"}
    try:
        result = CALL
    except KeyboardInterrupt as interrupt:
        result = interrupt.monoseek_result
    print(result.status, result.reused, len(result.passing_edge + result.failing_edge), flush=True)
"""


@pytest.mark.parametrize(
    "arguments",
    ["plain", "plain, jobs=3", "plain, isolate=True", "plain, jobs=2, timeout=900", "coroutine"],
)
def test_ctrl_c_ends_a_search_at_once_with_what_was_learnt(tmp_path, arguments):
    call = f"monoseek.frontier({arguments}, axes=axes, **options)"
    with start_script(tmp_path, HANGS.replace("CALL", call)) as script:
        wait_until(lambda: list(tmp_path.glob("*.hangs")))
        began = time.monotonic()
        os.killpg(script.pid, signal.SIGINT)
        status, _, cells = script.communicate(timeout=60)[0].split()
        assert time.monotonic() - began < 2
    assert status == "interrupted" and int(cells) > 0
    assert not any(is_alive(int(path.stem)) for path in tmp_path.glob("*.hangs"))


@pytest.mark.parametrize("isolate", [False, True])
def test_a_search_resumes_after_kill_9(tmp_path, isolate):
    source = HANGS.replace("CALL", f"monoseek.frontier(plain, axes, isolate={isolate}, **options)")
    with start_script(tmp_path, source) as script:
        wait_until(lambda: list(tmp_path.glob("*.hangs")))
        script.kill()
    wait_until(lambda: not is_alive(int(next(tmp_path.glob("*.hangs")).stem)))
    answers = len((tmp_path / "run.jsonl").read_text().splitlines()) - 1
    (tmp_path / "go").touch()
    assert answers > 0 and run_script(tmp_path, source) == f"complete {answers} 2\n"


def test_the_orphans_of_a_pool_do_not_keep_a_search_from_resuming(tmp_path):
    pool = 'ProcessPoolExecutor(2, multiprocessing.get_context("fork"))'
    source = HANGS.replace("CALL", f"monoseek.frontier(plain, axes, executor={pool}, **options)")
    with start_script(tmp_path, source) as script:
        try:
            wait_until(lambda: list(tmp_path.glob("*.hangs")))
            script.kill()
            (tmp_path / "go").touch()
            assert run_script(tmp_path, source).startswith("complete")
        finally:
            os.killpg(script.pid, signal.SIGKILL)


def test_ctrl_c_in_an_objective_is_not_lost():
    probes = []

    def cost(n):
        if len(probes) == 3:
            probes.append(None)
            raise KeyboardInterrupt
        return n

    with pytest.raises(KeyboardInterrupt) as raised:
        monoseek.minimize(lambda n: probes.append(n) or n >= 37, LINE, cost, falling=[])
    assert raised.value.monoseek_result.status == "interrupted"


@dataclasses.dataclass
class Model:
    name: str
    weight: float = dataclasses.field(repr=False)


def fits(n, data):
    return n <= 37


# Each makes objects that print alike.
LOOKALIKES = {
    "frame": lambda x: pandas.DataFrame({"x": [1 + x / 1e9]}),
    "array": lambda x: numpy.array([0, 1 + x / 1e12]),
    "nested": lambda x: {"rows": [numpy.where(numpy.arange(5000) == 2500, x, 0)]},
    "object": lambda x: Model("large", x),
}


@pytest.mark.parametrize("kind", LOOKALIKES)
def test_a_journal_tells_apart_arguments_that_print_alike(tmp_path, kind):
    def search(x):
        f = functools.partial(fits, data=LOOKALIKES[kind](x))
        return monoseek.frontier(f, LINE, journal=tmp_path / "run.jsonl")

    assert repr(LOOKALIKES[kind](1)) == repr(LOOKALIKES[kind](2))
    assert not search(1).reused and search(1).reused
    with pytest.raises(ValueError, match="journal"):
        search(2)


def test_a_journal_refuses_what_it_cannot_tell_apart(tmp_path):
    options = {"journal": tmp_path / "run.jsonl"}
    with pytest.raises(ValueError, match="give `name`"):
        monoseek.frontier(functools.partial(fits, data=threading.Lock()), LINE, **options)
    for kind in "frame", "array", "nested":
        with pytest.raises(ValueError, match="as a mapping"):
            monoseek.frontier(fits, LINE, each={"data": [LOOKALIKES[kind](1)]}, **options)
    assert monoseek.frontier(fits, LINE, each={"data": [(1, 2), Model("a", 1)]}, **options).probes


@pytest.mark.parametrize("answer", [50, MemoryError(), monoseek.Skip()], ids=repr)
def test_a_late_answer_is_journalled(tmp_path, answer):
    journal = tmp_path / "run.jsonl"
    options = {"falling": [], "jobs": 2, "journal": journal, "name": "f", "fail_on": MemoryError}
    search = monoseek.Search(LINE, find=50, tolerance=50, each={"m": ["a", "b", "c"]}, **options)
    late = []
    while trial := search.ask():
        late.append(search.ask())
        search.tell(trial, 50)
        if len(late) == 1:
            search.tell(late[0], answer)
            assert len(journal.read_text().splitlines()) == 3
    assert search.finished
    search.tell(late[1], answer)
    assert len(journal.read_text().splitlines()) == 6
    search.finish()
    with pytest.warns(monoseek.SearchWarning, match="not in the journal"):
        search.tell(late[2], answer)
