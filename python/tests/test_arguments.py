"""Bad arguments are refused before any probe, by name."""

import random
from contextlib import suppress
from datetime import timedelta

import pytest
from support import LINE, SQUARE, product

import monoseek
from monoseek import _options


def never(**at):
    raise AssertionError("a probe was made")


@pytest.mark.parametrize(
    "options",
    [
        {"at_most": float("nan")},
        {"at_most": [1]},
        {"at_least": "fast"},
        {"require": 3},
        {"falling": "m"},
        {"falling": True},
        {"each": "m"},
        {"slack": -1, "at_most": 3},
        {"confidence": 95},
        {"rate": 0.5},
        {"within": -1},
        {"flaky": "yes"},
        {"start": {"n": 100}},
        {"start": {1: 1}},
        {"start": 3},
        {"slow": ["m"]},
        {"budget": 2**64},
        {"budget": 1.5},
        {"verify": True},
        {"repeat": 0},
        {"vote": "most"},
        {"strategy": "\udc80"},
        {"jobs": 0},
        {"executor": 4},
        {"timeout": 0},
        {"timeout": 1e300},
        {"timeout": 1, "isolate": False},
        {"fail_on": KeyboardInterrupt},
        {"fail_on": MemoryError()},
        {"on_crash": "ignore"},
        {"journal": 3},
        {"journal": "/no/such/folder/run.jsonl"},
        {"atmost": 3},
    ],
    ids=ascii,
)
def test_a_bad_option_is_named(options):
    with pytest.raises((TypeError, ValueError), match=next(iter(options))):
        monoseek.frontier(never, LINE, **options)


@pytest.mark.parametrize(
    "axes",
    [None, {}, [range(3)], {1: range(3)}, {"a=b": range(3)}, {f"a{k}": [0, 1] for k in range(999)}]
    + [{"n": values} for values in (3, [], range(0), {1, 2}, [1, 1], "1..x", "@f", range(2**200))],
    ids=lambda axes: ascii(axes)[:30],
)
def test_bad_axes_are_named(axes):
    with pytest.raises((TypeError, ValueError), match="axes"):
        monoseek.frontier(never, axes)


def test_other_slips_say_what_to_do():
    with pytest.raises(TypeError, match="did you mean 'budget'"):
        monoseek.frontier(never, LINE, n_trials=20)
    with pytest.raises(TypeError, match=r"take each of the axes as a keyword \(n\)"):
        monoseek.frontier(product, LINE, fail_on=Exception)
    with pytest.raises(TypeError, match="objective"):
        monoseek.minimize(never, LINE)
    with pytest.raises(ValueError, match="at_most=X"):
        monoseek.frontier(product, SQUARE)
    with pytest.raises(ValueError, match="budget=N"):
        monoseek.check(never, LINE)


def test_every_documented_option_is_checked():
    assert set(_options._CHECKS) == set(monoseek.Options.__annotations__)


@pytest.mark.filterwarnings("ignore::monoseek.SearchWarning")
def test_no_mix_of_arguments_panics():
    draw = random.Random(0)
    values = [0, 1, 2, -1, 0.5, 2**62, 10**400, float("inf"), True, "", "a", "a,b", "auto", "1s"]
    values += ["a <= 3", "x >= 1", "fail", [], ["a", "b"], {}, {"a": 1}, {"x": "a"}, timedelta(1)]
    keywords = sorted(set(_options._CHECKS) - {"journal", "isolate", "timeout", "progress"})
    answered = 0
    for _ in range(3000):
        options = {"at_most": 12, "budget": 30}
        options |= {keyword: draw.choice(values) for keyword in draw.sample(keywords, 2)}
        options["budget"] = min(options["budget"], 30) if type(options["budget"]) is int else 30
        query = draw.choice([monoseek.count, monoseek.plan, monoseek.check, monoseek.minimize])
        subject = [draw.choice(values + ["a + b"] * 9)] if query is monoseek.minimize else []
        with suppress(TypeError, ValueError, monoseek.SearchError):
            answered += bool(str(query(product, SQUARE, *subject, **options)))
    assert answered > 30


@pytest.mark.parametrize(
    ("query", "threshold", "meant"),
    [
        (monoseek.minimize, {"at_least": 0.95}, "NAME >= 0.95"),
        (monoseek.maximize, {"at_most": "500ms"}, "NAME <= 500 ?ms"),
        (monoseek.minimize, {"at_most": 3, "require": "gb <= 9"}, "NAME <= 3"),
    ],
)
def test_a_threshold_beside_a_measurement_shows_the_limit_that_was_meant(query, threshold, meant):
    with pytest.raises(ValueError, match=f'require="{meant}"'):
        query(never, LINE, "ms", **threshold)
