"""A DataFrame or a Series is a table, read as its CSV is."""

import asyncio
import json
import subprocess
import sys

import numpy
import pandas
import pytest
from support import EDGE, SQUARE, edge, sweep

import monoseek

RUNS = pandas.DataFrame({"batch": [1, 2, 4, 8], "gb": [3, 6, 12, 24]})
GRID = pandas.DataFrame(sweep(SQUARE)).assign(area=lambda runs: runs.a * runs.b)
FORMS = {
    "frame": RUNS,
    "shuffled": RUNS.iloc[[2, 0, 3, 1]],
    "filtered": RUNS[RUNS.batch > 1],
    "indexed": RUNS.set_index("batch"),
    "series": RUNS.set_index("batch").gb,
    "unnamed series": RUNS.set_index("batch").gb.rename(None),
    "mean": pandas.concat([RUNS, RUNS]).groupby("batch").gb.mean(),
    "nullable": RUNS.convert_dtypes(),
    "gap": RUNS.assign(gb=[None, 6, 12, 24]),
    "words": RUNS.assign(gb=[3, 6, "OOM", "OOM"]),
}


@pytest.mark.filterwarnings("ignore:the table has entries for 3 of 4")
@pytest.mark.parametrize("form", FORMS)
def test_labels_are_the_axis(form):
    assert monoseek.frontier(FORMS[form], at_most=10).passing_edge[0].at == {"batch": 2}


@pytest.mark.parametrize(
    "table",
    [
        GRID,
        GRID.sample(frac=1, random_state=0),
        GRID.set_index("a"),
        GRID.set_index(["a", "b"]).area,
        GRID.pivot(index="a", columns="b", values="area"),
        GRID.pivot(index="a", columns="b", values="area").iloc[::-1, ::-1],
    ],
)
def test_a_grid_may_be_long_or_a_matrix(table):
    result = monoseek.frontier(table, at_most=12)
    assert edge(result) == EDGE and list(result.passing_edge[0].at) == ["a", "b"]


def test_the_result_is_that_of_the_csv(tmp_path):
    GRID.to_csv(tmp_path / "runs.csv", index=False)
    words = ["frontier", "--file", tmp_path / "runs.csv", "--at-most", "12", "--json"]
    printed = json.loads(subprocess.check_output([sys.executable, "-m", "monoseek", *words]))
    result = monoseek.frontier(GRID, at_most=12, falling=[]).to_dict()
    for field in "passing_edge", "failing_edge", "probes", "cells":
        assert result[field] == printed[field]


def test_every_query_takes_a_table():
    runs = GRID.assign(price=GRID.a + 2 * GRID.b)
    assert monoseek.minimize(runs, None, "price", require="area >= 12").best.values["price"] == 10
    assert monoseek.minimize(GRID, None, lambda a, b: a + b, at_least=25).best.at == {
        "a": 5,
        "b": 5,
    }
    assert monoseek.find(GRID, 25).match.at == {"a": 5, "b": 5}
    assert monoseek.check(GRID).monotone and monoseek.plan(GRID, at_most=12).cells == 36
    assert asyncio.run(monoseek.count_async(GRID, at_most=12)).passing == 23
    groups = monoseek.count(GRID, at_most=12, each="a").groups
    assert [(group.each["a"], group.passing) for group in groups][1:3] == [(2, 6), (3, 4)]


def test_times_categories_and_odd_labels_keep_their_meaning():
    times = RUNS.assign(gb=pandas.to_timedelta(RUNS.gb, "ns"))
    assert edge(monoseek.frontier(times, at_most="6ns")) == [(2,)]
    names = ['so, "small"', "medium", "large"]
    tiers = pandas.Categorical([names[2], names[0], names[1]], names, ordered=True)
    table = pandas.DataFrame({"tier, by size": tiers, "gb": [9, 1, 5]})
    assert monoseek.frontier(table, at_most=3).passing_edge[0].at == {"tier, by size": names[0]}
    rates = pandas.Series([1, 2, 3], [1e-5, 1e-4, 1e-3])
    assert edge(monoseek.frontier(rates, at_most=1)) == [(1e-5,)]


def test_numbers_with_no_labels_are_an_array():
    array = numpy.add.outer(numpy.arange(5) * 10, numpy.arange(2))
    assert monoseek.find(pandas.DataFrame(array), 31).match.at == {"x0": 3, "x1": 1}
    assert monoseek.find(pandas.Series(array[:, 0]), 30).match.at == {"x0": 3}


def test_a_table_that_is_unclear_is_refused_with_a_way_on():
    runs = RUNS.assign(ms=[5, 9, 20, 41])
    with pytest.raises(ValueError, match=r"table.set_index\(axes\)\[column\]"):
        monoseek.frontier(runs, at_most=10)
    assert edge(monoseek.frontier(runs.set_index(["batch"])["gb"], at_most=10)) == [(2,)]
    matrix = runs.set_index("batch").rename_axis(columns="kind")
    assert monoseek.count(matrix, at_most=10).passing == 4
    with pytest.raises(ValueError, match="empty"):
        monoseek.frontier(RUNS[:0], at_most=10)
    with pytest.raises(ValueError, match="cannot read the table"):
        monoseek.frontier(pandas.concat([RUNS, RUNS.assign(gb=1)]), at_most=10)
    with pytest.raises(TypeError, match="its own axes"):
        monoseek.frontier(RUNS, SQUARE, at_most=10)
