"""The history of a run, callbacks, and the measurements that monoseek takes itself."""

import asyncio
import multiprocessing
import pickle
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from datetime import timedelta

import numpy
import pandas
import pytest
from support import LINE, SQUARE, edge, product

import monoseek

FEW = {"falling": [], "verify": 0}


@pytest.mark.parametrize("options", [{}, {"repeat": 3}, {"confidence": 0.9, "falling": {"ms": []}}])
def test_the_history_has_every_call_in_order(options):
    calls = []

    def f(n, seed):
        calls.append((n, seed))
        return {"ms": timedelta(milliseconds=n), "n2": n * n}

    result = monoseek.frontier(f, LINE, require="ms <= 37ms", **options)
    assert [(probe.at["n"], probe.seed) for probe in result.history] == calls
    assert len(calls) == result.probes
    assert all(probe.values["n2"] == probe.index[0] ** 2 for probe in result.history)
    assert result.history[0].units == {"ms": "s"}
    assert pickle.loads(pickle.dumps(result)).history == result.history


def test_the_history_is_a_table_with_causes():
    def f(value):
        if value == 3:
            raise MemoryError("full")
        return {"seconds": value}

    result = monoseek.frontier(f, {"value": [2, 3]}, require="seconds <= 9", fail_on=MemoryError)
    table = result.history.to_pandas().set_index("value")
    assert list(table.columns) == ["seconds", "cause", "message", "seconds_"]
    assert (table.seconds[2], table.cause[3], table.message[3]) == (
        2,
        "MemoryError",
        "MemoryError: full",
    )
    assert table.seconds_.sum() == pytest.approx(result.seconds, abs=1e-4)


def test_a_history_outlasts_an_exception_and_leaves_out_a_journals_answers(tmp_path):
    options = {"journal": tmp_path / "run.jsonl", "name": "f", "at_most": 37, **FEW}
    with pytest.raises(ZeroDivisionError) as raised:
        monoseek.frontier(lambda n: n + 0 // (n - 37), LINE, **options)
    *answered, last = raised.value.monoseek_result.history
    assert (last.at, last.cause) == ({"n": 37}, "error") and "ZeroDivisionError" in last.message
    again = monoseek.frontier(lambda n: n, LINE, **options)
    assert again.reused == len(answered) and len(again.history) == again.probes


@pytest.mark.parametrize("labels", [[1, 2], [[1], [2]], "1..2", [numpy.ones(2), numpy.zeros(2)]])
def test_each_group_has_its_own_history(labels):
    result = monoseek.frontier(lambda n, m: n <= 37, LINE, each={"m": labels})
    assert [len(group.history) for group in result.groups] == [g.probes for g in result.groups]
    assert result.history[0].index == (result.history[0].at["n"],)


def test_arrays_and_tables_have_a_history():
    array = numpy.add.outer(numpy.arange(9) * 10, numpy.arange(9))
    result = pickle.loads(pickle.dumps(monoseek.find(array, 42, falling=[])))
    assert result.history and all(array[p.index] == p.value for p in result.history)
    table = pandas.DataFrame({"m": list("aabb"), "n": [1, 2, 1, 2], "gb": [1, 5, 2, 7]})
    result = monoseek.frontier(table, require="gb <= 3", each="m")
    assert len(result.history.to_pandas().merge(table)) == result.probes == 4
    assert {probe.at["m"] for probe in result.groups[1].history} == {"b"}
    assert monoseek.plan(LINE).history == []


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_callback_sees_each_probe(jobs):
    seen = []
    result = monoseek.frontier(product, SQUARE, at_most=12, jobs=jobs, callback=seen.append)
    assert result.status == "complete" and seen == result.history and len(seen) == result.probes


def stop_by_raising(probe):
    raise StopIteration


async def stop_later(probe):
    return numpy.True_


@pytest.mark.parametrize("callback", [lambda probe: True, stop_by_raising, stop_later])
@pytest.mark.parametrize("jobs", [1, 3])
def test_a_callback_stops_the_search_and_no_answer_is_lost(tmp_path, callback, jobs):
    options = {"at_most": 37, "jobs": jobs, "journal": tmp_path / "run.jsonl", "name": "f", **FEW}
    with pytest.warns(monoseek.SearchWarning, match="partial"):
        result = monoseek.frontier(lambda n: n, LINE, callback=callback, **options)
    assert result.status == "interrupted" and len(result.history) == jobs
    assert monoseek.frontier(lambda n: n, LINE, **options).reused == jobs


def test_a_callbacks_exception_ends_the_search_and_is_never_a_fail():
    with pytest.raises(KeyError) as raised:
        monoseek.frontier(lambda n: True, LINE, callback=lambda p: p.at["m"], fail_on=Exception)
    assert len(raised.value.monoseek_result.history) == 1
    with pytest.raises(TypeError, match="callback: it must take one argument"):
        monoseek.frontier(lambda n: True, LINE, callback=lambda study, trial: None)


def sleeps(n):
    time.sleep(n)


async def waits(n):
    await asyncio.sleep(n)


SPAWN = multiprocessing.get_context("spawn")


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, lambda n: ProcessPoolExecutor(n, SPAWN)])
def test_time_in_a_queue_does_not_count(pool):
    with pool(1) as executor:
        executor.submit(time.sleep, 1.5)
        options = {"require": "probe.seconds <= 1", "executor": executor, "jobs": 2, **FEW}
        result = monoseek.frontier(lambda n: time.sleep(n), {"n": [0.01, 1.2]}, **options)
    assert edge(result) == [(0.01,)]
    assert all(p.at["n"] <= p.seconds < p.at["n"] + 0.9 for p in result.history)


@pytest.mark.parametrize(("f", "isolate"), [(waits, False), (lambda n: time.sleep(n), True)])
def test_a_probe_is_ended_at_the_limit_on_its_time_where_it_can_be(f, isolate):
    options = {"require": "probe.seconds <= 0.5", "isolate": isolate, **FEW}
    result = monoseek.frontier(f, {"n": [0, 600]}, **options)
    assert edge(result) == [(0,)] and "probe.seconds" in result.failing_edge[0].cause


def test_the_quickest_setting_needs_no_answer_of_the_function():
    for f in sleeps, lambda n: sleeps(n) or {"rows": 1}, lambda n: sleeps(n) or ["rows"]:
        assert monoseek.minimize(f, {"n": [0, 0.3]}, "probe.seconds").best.at == {"n": 0}


def test_a_search_by_hand_may_say_how_long_a_probe_ran():
    search = monoseek.Search(LINE, require="probe.seconds <= 37")
    while trial := search.ask():
        search.tell(trial, None, seconds=trial.at["n"])
    assert edge(search.finish()) == [(37,)]


def test_a_budget_may_be_a_time():
    for budget in "100ms", timedelta(seconds=0.1):
        with pytest.warns(monoseek.SearchWarning):
            result = monoseek.frontier(lambda n: sleeps(0.15) or n < 9, LINE, budget=budget)
        assert result.status == "budget" and result.probes <= 1


if sys.platform == "linux":  # Elsewhere the peak is not known.

    def test_cpu_and_memory_are_those_of_the_probe_and_its_children():
        def f(n):
            source = f"import time; b'x' * ({n} << 20)\nwhile time.process_time() < {n / 999}: pass"
            return subprocess.call([sys.executable, "-c", source]) == 0

        ballast = b"x" * (300 << 20)
        limits = ["probe.memory <= 200MiB", "probe.cpu <= 60s"]
        result = monoseek.frontier(f, {"n": [1, 300]}, require=limits, **FEW)
        assert edge(result) == [(1,)] and ballast
        used = result.failing_edge[0].values
        assert 300 < used["probe.memory"] < 400 and used["probe.cpu"] >= 0.25
