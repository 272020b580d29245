"""Each query and option, against a full sweep or a known answer."""

import asyncio
import concurrent.futures
import multiprocessing
import random
import subprocess
import warnings
from datetime import timedelta

import pytest
from support import EDGE, LINE, SQUARE, edge, product, sweep

import monoseek


@pytest.mark.parametrize("seed", range(20))
def test_answers_agree_with_a_sweep_whatever_the_directions(seed):
    draw = random.Random(seed)
    axes = {name: range(1, draw.randint(3, 9)) for name in "abc"[: draw.randint(1, 3)]}
    weights = {name: draw.choice([-1, 1]) * draw.randint(1, 5) for name in axes}

    def f(**at):
        return sum(weights[name] * value**2 for name, value in at.items())

    def price(**at):
        return sum(at.values())

    bound = f(**draw.choice(sweep(axes)))
    passing = [at for at in sweep(axes) if f(**at) <= bound]
    options = {"at_most": bound, "jobs": draw.choice([1, 3])}
    assert monoseek.count(f, axes, **options).passing == len(passing)
    prices = [price(**at) for at in passing]
    for objective in price, "+".join(axes):
        assert monoseek.minimize(f, axes, objective, **options).objective.value == min(prices)
        assert monoseek.maximize(f, axes, objective, **options).objective.value == max(prices)
    assert f(**monoseek.find(f, bound, axes).match.at) == bound


def test_find_gives_the_neighbours_of_an_absent_value():
    result = monoseek.find(lambda n: n * n, 50, LINE)
    assert (result.match, result.below.value, result.above.value) == (None, 49, 64)
    assert monoseek.find(lambda n: n * n, 50, LINE, tolerance=1).match.at == {"n": 7}


def test_limits_may_run_against_each_other():
    def measure(n):
        return {"speed": n, "room": 100 - n}

    limits = ["speed >= 20", "room >= 70"]
    found = monoseek.count(measure, LINE, require=limits)
    assert found.passing == 11 and '`falling={"speed": [], "room": ["n"]}`' in str(found)
    stated = monoseek.count(measure, LINE, require=limits, falling={"room": "n"})
    assert stated.passing == 11 and stated.opposed


def test_times_carry_their_unit():
    def wait(n):
        return timedelta(milliseconds=n)

    assert edge(monoseek.frontier(wait, LINE, at_most="37ms")) == [(37,)]
    assert edge(monoseek.frontier(wait, LINE, at_most=timedelta(seconds=0.037))) == [(37,)]
    assert edge(monoseek.frontier(lambda n: {"t": wait(n)}, LINE, require="t < 37ms")) == [(36,)]


def test_groups_have_an_answer_each_and_one_for_all():
    small, large = object(), object()
    result = monoseek.frontier(
        lambda n, model: n <= (50 if model is small else 20),
        LINE,
        each={"model": {"small": small, "large": large}},
    )
    assert [group.each["model"] for group in result.groups] == [small, large]
    assert [edge(group) for group in result.groups] == [[(50, small)], [(20, large)]]
    assert result.all.passing_edge[0].at == {"n": 20}


def test_an_axis_may_be_named_as_a_group():
    result = monoseek.frontier(product, {"a": [3, 1, 2], "b": range(20)}, at_most=12, each="a")
    assert [edge(group) for group in result.groups] == [[(4, 3)], [(12, 1)], [(6, 2)]]


def test_a_start_keeps_probes_near_the_limit():
    seen = []
    result = monoseek.frontier(
        lambda n: seen.append(n) or n <= 37, {"n": range(1, 10**6)}, start={"n": 1}, falling="n"
    )
    assert edge(result) == [(37,)] and max(seen) <= 74


def test_a_slow_axis_seldom_changes():
    axes = {"a": range(1, 25), "b": range(1, 65)}
    result = monoseek.frontier(product, axes, at_most=200, slow="a", falling=[])
    assert result.status == "complete" and result.slow_changes <= 26


def test_a_confidence_brackets_a_noisy_boundary():
    draw = random.Random(1)
    result = monoseek.frontier(
        lambda n: draw.random() < (0.95 if n >= 40 else 0.05), LINE, confidence=0.99
    )
    assert result.failing_edge[0].at["n"] < 40 <= result.passing_edge[0].at["n"]


def test_a_flaky_change_is_found():
    draw = random.Random(2)
    result = monoseek.frontier(
        lambda n: n < 60 or draw.random() < 0.4, LINE, flaky=True, falling="n"
    )
    assert result.estimate[0].at == {"n": 59}


def test_slack_allows_wiggles():
    result = monoseek.frontier(lambda n: n + 3 * (n % 2), LINE, at_most=40, slack=3, falling=[])
    assert result.status == "complete" and result.slack == 3


def test_a_budget_gives_a_partial_answer_and_a_warning():
    with pytest.warns(monoseek.SearchWarning) as caught:
        result = monoseek.frontier(product, SQUARE, at_most=12, budget=5)
    assert (result.status, result.probes) == ("budget", 5)
    assert caught[0].filename == __file__


def test_a_warning_that_is_raised_carries_the_result():
    with warnings.catch_warnings(), pytest.raises(monoseek.SearchWarning) as raised:
        warnings.simplefilter("error")
        monoseek.frontier(product, SQUARE, at_most=12, budget=5)
    assert raised.value.monoseek_result.probes == 5


def test_an_unsorted_list_draws_a_warning():
    with pytest.warns(monoseek.SearchWarning, match="neither up nor down"):
        result = monoseek.frontier(lambda n: True, {"n": [1, 10, 2]}, falling=[])
    assert "neither up nor down" in str(result)


def test_skips_are_searched_around_or_reported():
    def f(n, skipped):
        if n in skipped:
            raise monoseek.Skip
        return n <= 37

    assert edge(monoseek.frontier(lambda n: f(n, range(45, 55)), LINE)) == [(37,)]
    with pytest.warns(monoseek.SearchWarning):
        result = monoseek.frontier(lambda n: f(n, [38]), LINE)
    assert result.status == "undecided" and result.undecided[0].at == {"n": 38}


def test_a_contradiction_raises_and_names_keywords():
    with pytest.raises(monoseek.NotMonotoneError, match=r'falling=\["b"\]') as raised:
        monoseek.frontier(lambda a, b: a - b, SQUARE, at_least=0, falling=[], verify=20)
    assert "--" not in str(raised.value).replace("---", "")
    assert len(raised.value.monoseek_result.contradiction) == 2


def test_check_raises_on_disorder():
    with pytest.raises(monoseek.NotMonotoneError) as raised:
        monoseek.check(lambda n: abs(n - 50), LINE, budget=50)
    assert raised.value.monoseek_result.monotone is False


def test_a_plan_bounds_the_search():
    planned = monoseek.plan(product, SQUARE, at_most=12)
    assert planned.probes == 0 and planned.cells == 36
    assert monoseek.frontier(product, SQUARE, at_most=12).probes <= planned.worst_case


def test_by_hand_takes_answers_in_any_order():
    search = monoseek.Search(SQUARE, at_most=12, jobs=3)
    while trials := list(iter(search.ask, None)):
        assert len({trial.slot for trial in trials}) == len(trials) <= 3
        for trial in reversed(trials):
            search.tell(trial, product(**trial.at))
    assert search.finished and edge(search.finish()) == EDGE


def test_by_hand_reads_exceptions_and_refuses_a_second_answer():
    search = monoseek.Search(LINE, at_most=1000, fail_on=MemoryError)
    while trial := search.ask():
        with pytest.raises(TypeError, match="not None"):
            search.tell(trial, None)
        search.tell(trial, MemoryError() if trial.at["n"] > 37 else trial.at["n"])
        with pytest.raises(ValueError, match="told already"):
            search.tell(trial, 1)
    assert edge(search.finish()) == [(37,)]


def test_by_hand_may_end_early():
    search = monoseek.Search(LINE)
    search.tell(search.ask(), True)
    with pytest.warns(monoseek.SearchWarning, match="partial"):
        assert search.finish().status == "interrupted"
    assert search.ask() is None


@pytest.mark.parametrize(
    "error",
    [
        TimeoutError(),
        concurrent.futures.TimeoutError(),
        asyncio.TimeoutError(),
        multiprocessing.TimeoutError(),
        subprocess.TimeoutExpired("train", 1),
    ],
    ids=lambda error: type(error).__module__,
)
def test_by_hand_takes_every_kind_of_timeout(error):
    search = monoseek.Search(LINE, timeout=1, on_timeout="fail")
    while trial := search.ask():
        search.tell(trial, trial.at["n"] <= 37 or error)
    assert edge(search.finish()) == [(37,)] and search.finish().failing_edge[0].cause == "timeout"


@pytest.mark.parametrize("others", [[], ["score >= 0"]])
def test_a_rule_on_the_axes_need_not_be_monotone(others):
    axes = {"width": range(1, 41), "heads": range(3, 9), "depth": [1, 2]}

    def f(width, heads, depth):
        assert width % heads == 0
        return {"score": width + heads + depth, "gb": width * depth + heads}

    def divides(width, heads):
        return width % heads == 0

    allowed = [f(**at) for at in sweep(axes) if divides(at["width"], at["heads"])]
    result = monoseek.maximize(f, axes, "score", require=["gb <= 38", divides, *others])
    assert result.objective.value == max(one["score"] for one in allowed if one["gb"] <= 38)


def test_a_rule_goes_with_a_threshold_and_its_faults_are_raised():
    options = {"at_most": 37, "require": lambda n: n % 5 == 0}
    assert monoseek.maximize(lambda n: n, LINE, "n", **options).best.at == {"n": 35}
    for rule, error in (lambda n: n % 5, TypeError), (lambda m: True, TypeError):
        with pytest.raises(error, match="require"):
            monoseek.maximize(lambda n: True, LINE, "n", require=rule)
    with pytest.raises(ZeroDivisionError):
        monoseek.maximize(lambda n: True, LINE, "n", require=lambda n: n / 0 > 1)
