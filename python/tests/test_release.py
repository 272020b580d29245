"""What release 0.2.0 promised. A name, a keyword or a field may be added, but none may go."""

import asyncio
import dataclasses
import functools
import inspect
import json
import pickle
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from support import EDGE, LINE, SQUARE, edge, product

import monoseek

QUERY = "minimize=None, maximize=None, find=None, tolerance=None"
QUERIES = {
    "frontier": "f, axes=None, **options",
    "count": "f, axes=None, **options",
    "check": "f, axes=None, **options",
    "minimize": "f, axes=None, objective=None, **options",
    "maximize": "f, axes=None, objective=None, **options",
    "find": "f, value, axes=None, *, tolerance=None, **options",
}
SIGNATURES = {
    **QUERIES,
    **{f"{name}_async": parameters for name, parameters in QUERIES.items()},
    "plan": f"f, axes=None, *, {QUERY}, **options",
    "Search": f"axes, *, {QUERY}, count=False, **options",
    "Search.ask": "self",
    "Search.tell": "self, trial, answer",
    "Search.finish": "self",
    "Result.to_dict": "self",
    "Result.to_csv": "self",
    "Result.to_pandas": "self",
    "Result.save_plot": "self, path",
    "Advice": "level, text",
}
CLASSES = {
    "Advice": tuple,
    "Cell": object,
    "NotMonotoneError": monoseek.SearchError,
    "Options": dict,
    "Record": dict,
    "Result": object,
    "Search": object,
    "SearchError": RuntimeError,
    "SearchWarning": UserWarning,
    "Skip": Exception,
    "Trial": object,
}


def test_every_name_is_exported():
    names = {*CLASSES, *(name for name in SIGNATURES if "." not in name), "__version__"}
    assert names <= set(monoseek.__all__)
    assert all(issubclass(getattr(monoseek, name), base) for name, base in CLASSES.items())
    assert all(inspect.iscoroutinefunction(getattr(monoseek, f"{name}_async")) for name in QUERIES)
    assert isinstance(monoseek.__version__, str)


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_signature_gains_only_optional_keywords(name):
    def parts(function):
        return [
            (p.name, p.kind, p.default) for p in inspect.signature(function).parameters.values()
        ]

    then, now = parts(eval(f"lambda {SIGNATURES[name]}: 0")), parts(eval(f"monoseek.{name}"))
    by_place = [[part for part in side if part[1] <= 1] for side in (then, now)]
    assert by_place[0] == by_place[1][: len(by_place[0])]
    for keyword, kind, default in then:
        is_option = keyword in monoseek.Options.__annotations__ and default is None
        assert (keyword, kind, default) in now or is_option
    required = [part for part in now if part[2] is inspect.Parameter.empty]
    assert all(part in then for part in required)


def fits(n):
    return n <= 37


def number(n):
    return n


def measures(n):
    return {"ms": n, "room": 100 - n}


def runs_out(n):
    if n > 37:
        raise MemoryError
    return True


# Each finds that 37 is the last to pass.
KEYWORDS = [
    (number, {"at_most": 37}),
    (lambda n: -n, {"at_least": -37}),
    (lambda n: timedelta(milliseconds=n), {"at_most": "37ms"}),
    (lambda n: timedelta(seconds=n), {"at_most": timedelta(seconds=37)}),
    (measures, {"require": "ms <= 37"}),
    (measures, {"require": ["ms <= 37", "room >= 0"], "falling": {"room": ["n"]}}),
    (measures, {"require": ["ms <= 37", "room >= 0"], "falling": {"ms": []}, "detect": True}),
    (fits, {"falling": "n"}),
    (fits, {"falling": ["n"], "start": {"n": 0}}),
    (number, {"falling": [], "at_most": 37, "slack": 0.5}),
    (number, {"falling": [], "at_most": 37, "slack": "auto"}),
    (measures, {"falling": [], "require": "ms <= 37", "slack": {"ms": 0.5}}),
    (fits, {"falling": "n", "slow": "n"}),
    (fits, {"budget": 100, "verify": 0, "max_skips": 3, "strategy": "peel"}),
    (fits, {"strategy": "guided", "repeat": 3, "vote": "majority"}),
    (fits, {"repeat": 2, "vote": "all", "jobs": 2, "retries": 0}),
    (fits, {"repeat": 2, "vote": "any", "progress": False, "isolate": False}),
    (fits, {"on_crash": "stop", "on_timeout": "stop"}),
    (fits, {"on_crash": "fail", "on_timeout": "skip"}),
    (fits, {"on_crash": "skip", "on_timeout": "fail"}),
    (runs_out, {"fail_on": MemoryError}),
    (runs_out, {"fail_on": (KeyError, MemoryError)}),
    (runs_out, {"fail_on": [MemoryError]}),
    (lambda n, seed, slot: n <= 37 and 0 <= seed < 2**31 and slot == 0, {}),
]
OTHER_KEYWORDS = [
    "confidence",
    "rate",
    "within",
    "flaky",
    "each",
    "executor",
    "timeout",
    "journal",
    "name",
]


@pytest.mark.parametrize(("f", "options"), KEYWORDS, ids=[str(case[1]) for case in KEYWORDS])
def test_a_keyword_keeps_its_meaning(f, options):
    assert edge(monoseek.frontier(f, LINE, **options)) == [(37,)]


def test_every_keyword_is_documented_and_takes_none():
    keywords = {*OTHER_KEYWORDS, *(keyword for _, options in KEYWORDS for keyword in options)}
    assert len(keywords) == 30 and keywords <= set(monoseek.Options.__annotations__)
    assert edge(monoseek.frontier(fits, LINE, **dict.fromkeys(keywords))) == [(37,)]


@pytest.mark.parametrize("timeout", [60, timedelta(minutes=1)])
def test_probes_run_elsewhere(timeout):
    options = {"falling": "n", "verify": 0, "timeout": timeout, "isolate": True}
    with ThreadPoolExecutor(2) as pool:
        result = monoseek.frontier(lambda n: n < 1, {"n": [0, 1]}, executor=pool, **options)
    assert edge(result) == [(0,)]


RUN = "status probes verified reused cells error journal budget cache_hits advice"
DOUBT = (
    "premise stop undecided contradiction suspect_axes disorder doubtful split_votes inconclusive"
)
EDGES = f"{RUN} {DOUBT} passing_edge failing_edge settled closest"
BEST = f"{RUN} {DOUBT} best cost lower_bound cost_assumed objective closest"
STATED = {"falling": "n"}
FIELDS = [
    (lambda: monoseek.frontier(fits, LINE), f"{EDGES} detected"),
    (lambda: monoseek.count(fits, LINE), f"{RUN} {DOUBT} passing failing unknown closest"),
    (lambda: monoseek.minimize(fits, LINE, "n"), BEST),
    (lambda: monoseek.maximize(fits, LINE, lambda n: n), BEST),
    (lambda: monoseek.find(number, 3, LINE), f"{RUN} {DOUBT} match below above"),
    (lambda: monoseek.check(number, LINE, budget=100), "status probes monotone trends advice"),
    (lambda: monoseek.plan(LINE), "status probes cells worst_case advice"),
    (lambda: monoseek.frontier(product, SQUARE, at_most=12, each="a"), "status probes groups all"),
    (lambda: monoseek.frontier(product, SQUARE, at_most=12, each="a").groups[0], "each status"),
    (lambda: monoseek.frontier(fits, LINE, slow="n", **STATED), "slow_changes"),
    (lambda: monoseek.frontier(number, LINE, at_most=3, slack=0.5), "slack mixed"),
    (
        lambda: monoseek.frontier(measures, LINE, require="ms <= 37"),
        f"{EDGES} limits opposed conflicting_limits",
    ),
    (
        lambda: monoseek.frontier(fits, LINE, confidence=0.9, rate=0.6, within=5, **STATED),
        "confidence rate within estimate passing_edge failing_edge",
    ),
    (
        lambda: monoseek.frontier(fits, LINE, flaky=True, **STATED),
        "estimate posterior rate_before rate_after",
    ),
]


@pytest.mark.filterwarnings("ignore::monoseek.SearchWarning")
@pytest.mark.parametrize("case", range(len(FIELDS)))
def test_a_result_keeps_its_attributes(case):
    search, names = FIELDS[case]
    result = pickle.loads(pickle.dumps(search()))
    assert isinstance(result, monoseek.Result)
    assert [name for name in names.split() if not hasattr(result, name)] == []
    assert set(names.split()) - {"advice"} <= set(result.to_dict())


def test_cells_records_and_advice_keep_their_parts():
    names = [
        "index",
        "at",
        "value",
        "values",
        "unit",
        "units",
        "cause",
        "draws",
        "passed",
        "passes",
    ]
    assert [field.name for field in dataclasses.fields(monoseek.Cell)][: len(names)] == names
    result = monoseek.maximize(measures, LINE, "ms", require="ms <= 37")
    assert result.best == monoseek.Cell((37,), {"n": 37}, values={"ms": 37, "room": 63})
    assert isinstance(result.objective, monoseek.Record)
    expected = {"name": "ms", "goal": "maximize", "value": 37, "bound": 37}
    assert {name: getattr(result.objective, name) for name in expected} == expected
    expected = {"limit": "ms <= 37", "name": "ms", "relation": "<=", "bound": 37, "margin": 0}
    assert {name: result.limits[0][name] for name in expected} == expected
    assert monoseek.frontier(runs_out, LINE, fail_on=MemoryError).failing_edge == [
        monoseek.Cell((38,), {"n": 38}, cause="MemoryError")
    ]
    assert str(monoseek.Advice("note", "text")) == "note: text"


def test_tables_keep_their_columns(tmp_path):
    result = monoseek.frontier(number, LINE, at_most=37)
    assert result.to_csv() == "role,n,value\npassing,37,37\nfailing,38,38\n"
    assert result.to_pandas().to_dict("list") == {
        "role": ["passing", "failing"],
        "n": [37, 38],
        "value": [37, 38],
    }
    result.save_plot(tmp_path / "plot.svg")
    assert "<svg" in (tmp_path / "plot.svg").read_text() and "<img" in result._repr_html_()


def test_a_search_by_hand_keeps_its_parts():
    for query, read, expected in [
        ({"at_most": 37}, edge, [(37,)]),
        ({"at_most": 37, "count": True}, lambda result: result.passing, 38),
        ({"at_most": 37, "maximize": "n"}, lambda result: result.best.at, {"n": 37}),
        ({"at_least": 37, "minimize": "n"}, lambda result: result.best.at, {"n": 37}),
        ({"find": 37.2, "tolerance": 0.5}, lambda result: result.match.at, {"n": 37}),
    ]:
        search = monoseek.Search(LINE, **query)
        while trial := search.ask():
            assert isinstance(trial, monoseek.Trial) and trial.slot == 0 and trial.seed < 2**31
            search.tell(trial, trial.at["n"])
        assert search.finished is True and read(search.finish()) == expected


def test_an_awaited_call_answers():
    assert edge(asyncio.run(monoseek.frontier_async(product, SQUARE, at_most=12))) == EDGE


def raises(error):
    def f(n):
        raise error

    return f


@pytest.mark.parametrize(
    ("f", "options", "error", "status"),
    [
        (raises(KeyError()), {}, KeyError, "error"),
        (raises(KeyboardInterrupt()), {}, KeyboardInterrupt, "interrupted"),
        (lambda n: float("nan"), {"at_most": 1}, monoseek.SearchError, "error"),
        (measures, {"require": "gb <= 1"}, monoseek.SearchError, "error"),
        (lambda n: -n, {"at_most": -9, "falling": []}, monoseek.NotMonotoneError, "contradiction"),
        (fits, {"budget": 4}, monoseek.SearchWarning, "budget"),
        (raises(monoseek.Skip()), STATED, monoseek.SearchWarning, "undecided"),
    ],
)
def test_an_exception_keeps_its_type_and_carries_the_result(f, options, error, status):
    with warnings.catch_warnings(), pytest.raises(error) as raised:
        warnings.simplefilter("error", monoseek.SearchWarning)
        monoseek.frontier(f, LINE, **options)
    assert raised.value.monoseek_result.status == status


def test_a_bad_argument_keeps_its_type_of_error():
    for error, options in (TypeError, {"atmost": 1}), (ValueError, {"jobs": 0}):
        with pytest.raises(error):
            monoseek.frontier(fits, LINE, **options)


def test_the_modules_that_run_as_programs_stay(tmp_path):
    def run(*words, **options):
        return subprocess.check_output([sys.executable, "-m", *words], text=True, **options)

    assert run("monoseek", "--version").split() == ["monoseek", monoseek.__version__]
    (tmp_path / "model.py").write_text("def square(n):\n    return n * n\n")
    request = json.dumps({"id": 1, "at": {"n": 7}, "seed": 0}) + "\n"
    reply = run("monoseek.worker", "model:square", input=request, cwd=tmp_path)
    assert json.loads(reply) == {"id": 1, "value": 49}


def test_a_journal_of_the_release_still_knows_its_function(tmp_path):
    def journal(salt, source, at):
        lines = [{"monoseek_journal": 2, "salt": salt, "source": source}]
        lines += [{"at": at | {"b": str(b)}, "value": 2 * b, "order": b, "seed": b} for b in (1, 2)]
        (tmp_path / salt).write_text("".join(json.dumps(line) + "\n" for line in lines))
        return {"journal": tmp_path / salt, "at_most": 2, "falling": []}

    source = "3e6f50e5c4b786d0c3a68da3ea27949e5538390cc8e9a323c725f278df2d4ca4"
    options = journal("c13b95584e40fe57", source, {"a": "2"})
    assert monoseek.frontier(product, {"a": [2], "b": [1, 2]}, **options).reused == 2
    source = "fef7cca33afd86d1767058790bda04c74f6645514c1dd04c2ee6e1931c8429ac"
    options = journal("ae6a728d67f54577", source, {})
    assert monoseek.frontier(functools.partial(product, 2), {"b": [1, 2]}, **options).reused == 2
