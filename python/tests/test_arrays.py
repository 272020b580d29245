"""Arrays and memory maps in place of a function."""

import asyncio
import os
import signal
import threading
import time

import numpy
import pytest
from numpy.lib.stride_tricks import as_strided

import monoseek

TABLE = numpy.add.outer(numpy.arange(7) * 3, numpy.arange(9) ** 2)
VIEWS = {
    "rows": lambda table: table,
    "columns": numpy.asfortranarray,
    "reversed": lambda table: table[::-1, ::-1],
    "sliced": lambda table: table[1::2, :0:-3],
    "broadcast": lambda table: numpy.broadcast_to(table, (3, 7, 9)),
    "line": lambda table: table[:, 4],
}


@pytest.mark.parametrize("dtype", ["i1", "u8", ">i4", "f2", "f4", ">f8"])
@pytest.mark.parametrize("view", VIEWS)
def test_any_view_agrees_with_a_scan(view, dtype):
    array = VIEWS[view](TABLE.astype(dtype))
    for value in (-1, 13, 20, 82):
        match = monoseek.find(array, value).match
        assert array[match.index] == value if match else value not in array.ravel().tolist()
        assert monoseek.count(array, at_most=value).passing == (array.astype(int) <= value).sum()


def test_the_other_queries_take_an_array():
    assert monoseek.count(TABLE > 30).passing == (TABLE > 30).sum()
    assert monoseek.check(TABLE).monotone
    assert monoseek.minimize(TABLE, None, lambda x0, x1: x0 + x1, at_least=30).best.at["x1"] in (
        5,
        6,
    )
    assert monoseek.frontier(TABLE[0], at_most=30).passing_edge[0].index == (5,)
    assert asyncio.run(monoseek.find_async(TABLE, 82)).match.at == {"x0": 6, "x1": 8}
    with pytest.raises(monoseek.NotMonotoneError):
        monoseek.check(TABLE % 5)


def test_a_memory_map_is_searched(tmp_path):
    numpy.save(tmp_path / "table.npy", TABLE / 2)
    assert monoseek.find(numpy.load(tmp_path / "table.npy", mmap_mode="r"), 41).match.index == (
        6,
        8,
    )


def vast(side, axes):
    """The array whose entries are the sums of their indexes. A copy would fit no memory."""
    return as_strided(numpy.arange(axes * side), (side,) * axes, (8,) * axes, writeable=False)


def test_an_array_is_not_copied():
    assert sum(monoseek.find(vast(10**6, 2), 1_000_001, falling=[]).match.index) == 1_000_001


@pytest.mark.parametrize("query", ["count", "check"])
def test_ctrl_c_ends_the_search_of_an_array(query):
    options = {"at_most": 10**6} if query == "count" else {"budget": 10**18}
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    array, began = vast(10**6, 3), time.monotonic()
    with pytest.raises(KeyboardInterrupt) as raised:
        timer.start()
        try:
            getattr(monoseek, query)(array, falling=[], **options)
        finally:
            timer.cancel()
    assert time.monotonic() - began < 2.3
    assert raised.value.monoseek_result.status == "interrupted"


@pytest.mark.parametrize(
    "array",
    [
        numpy.array(["a"]),
        numpy.array([None]),
        numpy.array([1j]),
        numpy.array(1),
        numpy.zeros((3, 0)),
        numpy.ma.masked_equal(TABLE, 1),
    ],
    ids=["text", "objects", "complex", "scalar", "empty", "masked"],
)
def test_what_has_no_order_is_refused(array):
    with pytest.raises(ValueError, match="array"):
        monoseek.find(array, 1)


def test_nan_is_an_error():
    with pytest.raises(monoseek.SearchError):
        monoseek.find(numpy.full((3, 3), numpy.nan), 1)
