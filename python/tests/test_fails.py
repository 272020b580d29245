"""Exceptions that count as fails."""

import pytest
from support import LINE, edge

import monoseek

BATCHES = {"b": range(1, 65)}


def train(b):
    if b > 20:
        raise MemoryError
    return {"t": b}


@pytest.mark.parametrize("options", [{}, {"falling": {"t": []}, "detect": True}, {"jobs": 3}])
def test_with_no_limit_a_mapping_is_a_pass(options):
    assert monoseek.maximize(train, BATCHES, "t", fail_on=MemoryError, **options).best.at == {
        "b": 20
    }


def test_a_mapping_is_a_pass_for_every_query():
    assert edge(monoseek.frontier(train, BATCHES, fail_on=MemoryError)) == [(20,)]
    assert monoseek.count(train, BATCHES, fail_on=MemoryError, require="b >= 11").passing == 10
    assert monoseek.maximize(train, BATCHES, "b", fail_on=MemoryError).best.values == {"t": 20}
    options = {"fail_on": MemoryError, "require": "batch >= 11"}
    assert monoseek.count(lambda batch: train(batch), {"batch": range(65)}, **options).passing == 10
    assert monoseek.maximize(train, {"b": range(9)}, "t").best.at == {"b": 8}


def test_a_mapping_is_no_pass_where_a_limit_was_forgotten():
    for options in {}, {"fail_on": MemoryError, "at_most": 3}:
        with pytest.raises(monoseek.SearchError, match='require="t <= X"'):
            monoseek.frontier(train, {"b": range(9)}, **options)


def raising(near, far):
    def f(n):
        if n > 37:
            raise near(n) if n < 45 else far(n)
        return True

    return f


def out_of_memory(n):
    return RuntimeError(f"out of memory: tried {n * 20} {'MiB' if n < 50 else 'GiB'} at {(n,) * n}")


@pytest.mark.parametrize("options", [{}, {"isolate": True, "verify": 0}, {"each": {"m": ["a"]}}])
def test_the_message_of_a_fail_on_the_edge_is_shown(options):
    f = raising(out_of_memory, out_of_memory)
    axes, options = {"n": [1, 37, 38, 90]}, {"fail_on": RuntimeError, **options}
    result = monoseek.frontier(lambda n, m=None: f(n), axes, **options)
    assert "raised RuntimeError: out of memory: tried 760 MiB" in str(result)


@pytest.mark.parametrize(
    ("near", "fail_on"),
    [
        (lambda n: RuntimeError("shape mismatch"), RuntimeError),
        (lambda n: RuntimeError("out of range\x1b[2J"), RuntimeError),
        (lambda n: KeyError("shape"), Exception),
    ],
)
def test_a_fail_on_the_edge_that_is_unlike_the_others_draws_a_warning(near, fail_on):
    for query, subject in (monoseek.frontier, ()), (monoseek.count, ()), (monoseek.maximize, "n"):
        with pytest.warns(
            monoseek.SearchWarning, match="at n=38 raised .* out of memory"
        ) as caught:
            query(raising(near, out_of_memory), LINE, *subject, fail_on=fail_on)
        assert "\x1b" not in str(caught[0].message)


def test_types_that_are_listed_may_differ():
    f = raising(lambda n: TimeoutError("slow"), lambda n: MemoryError("full"))
    assert edge(monoseek.frontier(f, LINE, fail_on=(TimeoutError, MemoryError))) == [(37,)]


def test_a_predicate_says_which_exceptions_are_fails():
    def is_full(error):
        return "out of memory" in str(error)

    f = raising(lambda n: RuntimeError("shape mismatch"), out_of_memory)
    with pytest.raises(RuntimeError, match="shape mismatch"):
        monoseek.frontier(f, LINE, fail_on=is_full, verify=0)
    f = raising(lambda n: MemoryError(), out_of_memory)
    result = monoseek.frontier(f, LINE, fail_on=[MemoryError, is_full])
    assert edge(result) == [(37,)] and result.failing_edge[0].cause == "MemoryError"
    isolated = monoseek.frontier(f, {"n": [1, 90]}, fail_on=is_full, isolate=True)
    assert edge(isolated) == [(1,)]
    with pytest.raises(AttributeError, match="errno"):
        monoseek.frontier(f, LINE, fail_on=lambda error: error.errno, verify=0)
