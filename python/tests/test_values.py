"""What goes into a function, and what may come out."""

import dataclasses
import enum
import functools
import gc
import math
import sys
import threading
import time
import traceback
import weakref
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import numpy
import pandas
import pytest
from support import LINE, edge, run_script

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


@pytest.mark.parametrize(
    "kind",
    [
        lambda n: pandas.Timedelta(n, "ns"),
        lambda n: numpy.timedelta64(n, "ns"),
        lambda n: numpy.array([n * 1000], "m8[ps]"),
        lambda n: pandas.Series([pandas.Timedelta(n, "ns")]),
    ],
)
def test_nanoseconds_are_kept(kind):
    for bound in "37ns", kind(37):
        assert edge(monoseek.frontier(kind, LINE, at_most=bound)) == [(37,)]
    assert edge(monoseek.frontier(lambda n: {"t": kind(n)}, LINE, require="t <= 37ns")) == [(37,)]


def test_numpys_other_units_of_time_are_converted():
    assert edge(monoseek.frontier(lambda n: numpy.timedelta64(n, "2m"), LINE, at_most="1h")) == [
        (30,)
    ]
    for answer in numpy.timedelta64(1, "M"), numpy.timedelta64("NaT", "s"), pandas.NaT:
        with pytest.raises(TypeError, match="must give a verdict"):
            monoseek.frontier(lambda n, answer=answer: answer, LINE, at_most=timedelta(1))


def test_a_series_is_measurements_or_one_number():
    def measure(n):
        return pandas.Series({"loss": n / 100, "ms": n}, dtype="float32")

    assert edge(monoseek.frontier(measure, LINE, require="loss <= 0.1")) == [(10,)]
    assert edge(monoseek.frontier(lambda n: {"a": measure(n)}, LINE, require="a.ms < 9")) == [(8,)]
    assert edge(monoseek.frontier(lambda n: pandas.Series([n], [7]), LINE, at_most=5)) == [(5,)]


@pytest.mark.parametrize(
    "kinds", [[numpy.float16, numpy.float32], [int, float], [Fraction, numpy.timedelta64]]
)
def test_classes_are_no_numbers(kinds):
    result = monoseek.frontier(
        lambda kind: {"wide": kind is kinds[1], "kind": kind}, {"kind": kinds}, require="wide < 1"
    )
    assert result.passing_edge[0].at["kind"] is kinds[0]
    assert result.to_dict()["passing_edge"][0]["at"] == {"kind": kinds[0].__name__}


def test_a_field_that_only_looks_like_a_number_is_left_out():
    class Symbol:
        def __float__(self):
            raise TypeError("it has no value")

    result = monoseek.frontier(lambda n: {"n2": n, "x": Symbol()}, LINE, require="n2 <= 3")
    assert result.passing_edge[0].values == {"n2": 3}


@pytest.mark.parametrize("kind", [int, Fraction, Decimal])
def test_a_number_beyond_every_float_is_infinite(kind):
    axes = {"n": range(20000)}
    assert edge(monoseek.frontier(lambda n: kind(2**n), axes, at_most=2.0**500)) == [(500,)]
    assert edge(monoseek.frontier(lambda n: kind(-(2**n)), axes, at_least=-1024)) == [(10,)]
    result = monoseek.frontier(lambda n: {"k": n, "all": kind(2**n)}, axes, require="k <= 5000")
    assert result.passing_edge[0].values["all"] == math.inf
    assert monoseek.minimize(lambda n: n >= 9, LINE, lambda n: kind(9 ** (9 * n))).best.at == {
        "n": 9
    }


def supplying_first(function):
    return functools.wraps(function)(lambda *args, **at: function(37, *args, **at))


def supplying_a_keyword(function):
    return functools.wraps(function)(lambda **at: function(limit=37, **at))


def taking_only_n(function):
    return functools.wraps(function)(lambda n: function(37, n, 0))


@pytest.mark.parametrize(
    "f",
    [
        mock.patch("os.getlogin", return_value=37)(lambda login, n: n <= login()),
        mock.patch("os.getlogin", return_value=37)(lambda n, login, seed: n <= login()),
        supplying_first(lambda limit, n, slot: n <= limit),
        supplying_a_keyword(lambda n, limit: n <= limit),
        taking_only_n(lambda limit, size, seed: size <= limit),
        functools.cache(lambda n: n <= 37),
    ],
)
def test_a_decorator_may_supply_an_argument(f):
    assert edge(monoseek.frontier(f, LINE)) == [(37,)]


def test_an_argument_that_no_decorator_supplies_is_never_a_fail():
    for f in supplying_first(lambda limit, n, m: True), functools.cache(lambda n, m: True):
        with pytest.raises(TypeError, match="missing"):
            monoseek.frontier(f, LINE, fail_on=Exception)
    with pytest.raises(TypeError, match="take each of the axes"):
        monoseek.frontier(supplying_first(lambda limit, **at: True).__wrapped__, LINE)


def test_an_annotation_may_name_what_only_a_type_checker_imports(tmp_path):
    source = f"""
        {"" if sys.version_info >= (3, 14) else "from __future__ import annotations"}
        import dataclasses, functools, typing, monoseek
        if typing.TYPE_CHECKING:
            from torch import Tensor

        @dataclasses.dataclass
        class Run:
            loss: Tensor

        def measure(n: Tensor, scale: Tensor = 1) -> Tensor:
            return Run(n * scale)

        def price(n: Tensor) -> Tensor:
            return n

        for f, isolate in (measure, False), (functools.partial(measure, scale=1), False), (measure, True):
            options = dict(require="loss >= 1", isolate=isolate)
            print(monoseek.minimize(f, dict(n=range(2)), price, **options).best.at)
    """
    assert run_script(tmp_path, source) == "{'n': 1}\n" * 3


@pytest.mark.parametrize(
    "axis",
    [
        numpy.linspace(0, 1, 11),
        numpy.arange(1, -0.05, -0.1)[::-1],
        numpy.cumsum(numpy.full(10, 0.1, "f4")),
    ],
)
def test_a_start_is_matched_within_rounding(axis):
    for start in 0.3, 0.7, 0.1 * 3, 1:
        seen = []
        monoseek.frontier(
            lambda x, seen=seen: seen.append(x) or x < 2,
            {"x": axis},
            start={"x": start},
            falling="x",
        )
        assert seen[0] == pytest.approx(start)
    with pytest.raises(ValueError, match="no value `0.31`"):
        monoseek.frontier(lambda x: True, {"x": axis}, start={"x": 0.31})


@pytest.mark.parametrize("axis", [[1e-5, 1e-4], numpy.array([2.5e-7, 1], "f4"), [1e16, 1e100]])
def test_a_number_with_an_exponent_is_a_number_in_json(axis):
    result = monoseek.maximize(lambda x: x < axis[1], {"x": axis}, "x")
    assert result.to_dict()["best"]["at"] == {"x": float(str(axis[0]))}
    groups = monoseek.frontier(lambda n, x: n < 9, LINE, each={"x": axis}).groups
    assert [group.each["x"] for group in groups] == list(axis)
