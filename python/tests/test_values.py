"""What goes into a function, and what may come out."""

import dataclasses
import enum
import gc
import threading
import time
import traceback
import weakref
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from support import LINE, edge

import monoseek


def values_of(axis):
    seen = set()
    monoseek.check(lambda x: seen.add(repr(x)) or 0, {"x": axis}, budget=99)
    return sorted(seen)


@pytest.mark.parametrize(
    ("axis", "expected"),
    [
        (range(9, 0, -4), [9, 5, 1]),
        (range(-3, 4, 3), [-3, 0, 3]),
        (range(5, 6), [5]),
        ("0.5..1.5:0.5", [0.5, 1.0, 1.5]),
        ("1..8:x2", [1, 2, 4, 8]),
        ("1,2.5", [1, 2.5]),
        ("3.9,3.10", ["3.9", "3.10"]),
        ("2024-02-28..2024-03-01", ["2024-02-28", "2024-02-29", "2024-03-01"]),
        ((False, True), [False, True]),
        ([1, 2, None], [1, 2, None]),
        (numpy.array([0.5, 2]), [numpy.float64(0.5), numpy.float64(2)]),
    ],
)
def test_an_axis_gives_these_values(axis, expected):
    assert values_of(axis) == sorted(map(repr, expected))


def test_a_range_is_never_expanded():
    result = monoseek.frontier(lambda n: n <= 2**60 + 1, {"n": range(2**62)})
    assert edge(result) == [(2**60 + 1,)]


def test_the_function_and_the_result_hold_the_very_objects():
    tier = enum.Enum("Tier", "SMALL LARGE")
    for items in [object() for _ in range(5)], [[n] for n in range(5)], [lambda: 0, lambda: 1, len]:
        result = monoseek.frontier(
            lambda x, items=items: any(x is item for item in items[:2]), {"x": items}
        )
        assert result.passing_edge[0].at["x"] is items[1]
    result = monoseek.frontier(lambda x: x is tier.SMALL, {"x": tier}, start={"x": tier.SMALL})
    assert result.to_dict()["passing_edge"][0]["at"] == {"x": "SMALL"}


class Tensor:
    """As much of a torch scalar as matters."""

    dtype, shape = "torch.float32", ()

    def __init__(self, value):
        self.item = numpy.float32(value).item


@pytest.mark.parametrize("kind", [numpy.int64, numpy.uint64, numpy.array, Decimal, Fraction, int])
def test_whole_numbers_stay_exact(kind):
    result = monoseek.frontier(lambda n: kind(2**60 + n), LINE, at_most=kind(2**60 + 37))
    assert result.passing_edge[0].value == 2**60 + 37


@pytest.mark.parametrize("kind", [numpy.float16, numpy.float32, numpy.longdouble, Tensor])
def test_a_narrow_float_meets_the_threshold_that_it_prints_as(kind):
    assert edge(monoseek.frontier(lambda n: kind(n / 100), LINE, at_most=0.1)) == [(10,)]


def test_a_numpy_bool_is_a_verdict():
    assert monoseek.frontier(lambda n: numpy.int64(n) <= 37, LINE).passing_edge[0].value is True


def test_infinities_are_floats():
    result = monoseek.frontier(lambda n: n if n <= 37 else float("inf"), LINE, at_most=50)
    assert result.failing_edge[0].value == float("inf")
    assert result.to_dict()["failing_edge"][0]["value"] == "inf"


def test_a_dataclass_gives_measurements():
    @dataclasses.dataclass
    class Run:
        latency: dict
        host: str = "gpu-3"

    result = monoseek.frontier(lambda n: Run({"p99": n}), LINE, require="latency.p99 <= 37")
    assert result.passing_edge[0].values == {"latency.p99": 37}


@pytest.mark.parametrize(
    "answer",
    [None, "1", [1], numpy.arange(2), numpy.complex64(1), numpy.timedelta64(1), numpy.ma.masked],
    ids=repr,
)
def test_what_is_no_answer_is_refused_and_never_a_fail(answer):
    with pytest.raises(TypeError, match="must give a verdict"):
        monoseek.frontier(lambda n: answer, LINE, at_most=3, fail_on=Exception)


def test_false_among_numbers_is_not_taken_for_zero():
    with pytest.raises(TypeError, match="fail_on"):
        monoseek.frontier(lambda n: n < 20 and n + 1, LINE, at_most=50)


def test_nan_and_a_missing_measurement_are_errors():
    with pytest.raises(monoseek.SearchError, match="no number"):
        monoseek.frontier(lambda n: float("nan"), LINE, at_most=3)
    with pytest.raises(monoseek.SearchError, match="did you mean `speed`"):
        monoseek.frontier(lambda n: {"speed": n}, LINE, require="sped <= 3")


@pytest.mark.parametrize("jobs", [1, 3])
def test_an_exception_keeps_its_type_and_traceback_and_carries_the_result(jobs):
    def breaks(n):
        if 30 < n < 45:
            raise KeyError("no licence")
        return n <= 37

    with pytest.raises(KeyError, match="no licence") as raised:
        monoseek.frontier(breaks, LINE, falling="n", jobs=jobs, fail_on=MemoryError)
    assert traceback.extract_tb(raised.value.__traceback__)[-1].name == "breaks"
    learnt = raised.value.monoseek_result
    assert learnt.status == "error" and learnt.passing_edge + learnt.failing_edge


def test_an_exception_of_the_objective_is_raised():
    with pytest.raises(ZeroDivisionError):
        monoseek.minimize(lambda n: n >= 37, LINE, lambda n: n + 0 / (n - 37))


def test_a_caught_exception_does_not_keep_its_frames_alive():
    kept, tensors = [], []

    def allocate():
        tensor = numpy.zeros(3)
        tensors.append(weakref.ref(tensor))
        raise OSError

    def train(n):
        assert all(tensor() is None for tensor in tensors)
        try:
            return n <= 37 or allocate()
        except OSError as cause:
            kept.append(MemoryError())
            raise kept[-1] from cause

    gc.disable()
    try:
        result = monoseek.frontier(train, LINE, fail_on=MemoryError)
    finally:
        gc.enable()
    assert edge(result) == [(37,)] and result.failing_edge[0].cause == "MemoryError"
    assert len(tensors) > 1


def test_one_job_runs_in_the_callers_thread():
    threads = set()
    monoseek.frontier(lambda n: threads.add(threading.current_thread()) or n < 9, LINE)
    assert threads == {threading.current_thread()}


def test_running_probes_differ_in_slot_and_all_in_seed():
    slots, seeds, at_once = [threading.Lock() for _ in range(4)], [], []

    def f(n, seed, slot):
        assert slots[slot].acquire(blocking=False)
        seeds.append(seed)
        time.sleep(0.02)
        at_once.append(sum(lock.locked() for lock in slots))
        slots[slot].release()
        return n <= 37

    assert edge(monoseek.frontier(f, LINE, jobs=4)) == [(37,)]
    assert len(set(seeds)) == len(seeds) and max(at_once) > 1
    assert not any(lock.locked() for lock in slots)


def test_an_axis_named_seed_is_an_axis():
    assert edge(monoseek.frontier(lambda seed: seed <= 3, {"seed": range(9)})) == [(3,)]
