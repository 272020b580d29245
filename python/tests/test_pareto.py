"""Pareto fronts, tolerances, and an optimum that cannot be proven."""

import asyncio

import pandas
import pytest

import monoseek

AXES = {"a": range(1, 5), "b": range(1, 4)}
AIMS = {"minimize": "size", "maximize": "gain"}
FRONT = [(1, 1), (1, 2), (1, 3), (2, 3), (3, 3), (4, 3)]


def measure(a, b):
    return {"size": 3 * a + b, "gain": a + 2 * b}


def places(result):
    return [(cell.at["a"], cell.at["b"]) for cell in result.front]


def test_the_front_is_in_every_form():
    result = monoseek.pareto(measure, AXES, **AIMS, tolerance=0, jobs=2)
    assert (places(result), result.gap) == (FRONT, 0)
    table = result.to_pandas()
    assert list(zip(table.a, table.b)) == FRONT and set(table.role) == {"front"}
    assert list(table["size"]) == [4, 5, 6, 9, 12, 15]
    assert "image/svg+xml" in result._repr_html_() and "proven whole" in repr(result)


def test_every_way_to_ask_gives_the_same_front():
    search = monoseek.Search(AXES, **AIMS, tolerance={"size": 0, "gain": "0%"})
    while trial := search.ask():
        search.tell(trial, measure(**trial.at))
    rows = [{"a": a, "b": b, **measure(a, b)} for a in AXES["a"] for b in AXES["b"]]
    results = [
        search.finish(),
        monoseek.pareto(pandas.DataFrame(rows), **AIMS, tolerance=0),
        monoseek.pareto(measure, AXES, minimize=["size", "-gain"], tolerance=0),
        asyncio.run(monoseek.pareto_async(measure, AXES, **AIMS, tolerance=0)),
    ]
    assert list(map(places, results)) == [FRONT] * 4
    assert monoseek.plan(AXES, **AIMS, tolerance="1%").worst_case == 12


def test_a_front_has_two_objectives():
    with pytest.raises(ValueError, match="two objectives"):
        monoseek.pareto(measure, AXES, minimize="size")
    with pytest.raises(ValueError, match="a third objective"):
        monoseek.pareto(measure, AXES, minimize=["size", "a"], maximize="gain")
    with pytest.raises(TypeError, match="minimize: expected a string"):
        monoseek.pareto(measure, AXES, minimize=len, maximize="gain")


@pytest.mark.parametrize(("call", "aim"), [("minimize", "a*b"), ("maximize", "-a*b")])
def test_a_tolerance_ends_an_optimum_sooner(call, aim):
    def f(a, b):
        return a * b

    axes = {"a": range(1, 41), "b": range(1, 41)}
    exact, near = (
        getattr(monoseek, call)(f, axes, aim, at_least=401, falling=[], tolerance=tolerance)
        for tolerance in (None, "20%")
    )
    assert exact.best.value == 403 and 0.8 * near.best.value <= 403
    assert near.probes < exact.probes
    search = monoseek.Search(axes, **{call: aim}, at_least=401, falling=[], tolerance="20%")
    while trial := search.ask():
        search.tell(trial, f(**trial.at))
    assert search.finish().probes == near.probes


def test_an_optimum_with_a_sweet_spot_warns_and_returns():
    def serve(clients):
        return {"rate": 1000 * clients / (1 + clients**2 / 400)}

    with pytest.warns(monoseek.SearchWarning, match="rate peaks along clients"):
        result = monoseek.maximize(serve, {"clients": range(1, 65)}, "rate")
    assert (result.status, result.stop) == ("undecided", "not_monotone")
    assert result.best.values["rate"] >= 9900
