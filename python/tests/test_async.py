"""Coroutines, and the awaitable calls."""

import asyncio
import time

import pytest
from support import EDGE, LINE, SQUARE, edge, product

import monoseek


async def fits(n):
    await asyncio.sleep(0)
    return n <= 37


def test_a_plain_call_takes_a_coroutine_also_inside_a_running_loop():
    async def notebook_cell():
        return monoseek.frontier(fits, LINE, jobs=2), monoseek.frontier(lambda n: fits(n), LINE)

    assert [edge(result) for result in asyncio.run(notebook_cell())] == [[(37,)]] * 2


def test_every_call_can_be_awaited_and_probes_use_the_callers_loop():
    async def main():
        loop = asyncio.get_running_loop()

        async def area(a, b):
            assert asyncio.get_running_loop() is loop
            return a * b

        return await asyncio.gather(
            monoseek.frontier_async(area, SQUARE, at_most=12, jobs=3),
            monoseek.count_async(product, SQUARE, at_most=12),
            monoseek.minimize_async(area, SQUARE, "a + b", at_least=12),
            monoseek.maximize_async(area, SQUARE, "a + b", at_most=12),
            monoseek.find_async(area, 25, SQUARE),
            monoseek.check_async(area, SQUARE, budget=36),
        )

    frontier, count, least, most, found, checked = asyncio.run(main())
    assert (edge(frontier), count.passing, least.cost, most.objective.value) == (EDGE, 23, 7, 8)
    assert found.match.at == {"a": 5, "b": 5} and checked.monotone


def test_a_plain_function_does_not_block_the_loop():
    async def main():
        loop = asyncio.get_running_loop()
        return await monoseek.frontier_async(
            lambda n: asyncio.run_coroutine_threadsafe(fits(n), loop).result(30), LINE
        )

    assert edge(asyncio.run(main())) == [(37,)]


def test_a_timeout_cancels_a_coroutine():
    async def hangs(n):
        await asyncio.sleep(600 * (n > 2))
        return True

    result = monoseek.frontier(hangs, {"n": range(5)}, timeout=0.3, on_timeout="fail")
    assert edge(result) == [(2,)] and result.failing_edge[0].cause == "timeout"
    with pytest.raises(monoseek.SearchError, match='on_timeout="fail"'):
        monoseek.frontier(hangs, {"n": range(5)}, timeout=0.3, fail_on=Exception)


def test_cancelling_ends_the_probes_and_gives_no_verdict(tmp_path):
    journal, ended = tmp_path / "run.jsonl", []

    async def main():
        task = asyncio.current_task()

        async def f(n):
            if n in (37, 38):
                task.cancel()
                try:
                    await asyncio.sleep(600)
                finally:
                    ended.append(time.monotonic())
            return n <= 37

        with pytest.raises(asyncio.CancelledError) as raised:
            await monoseek.frontier_async(f, LINE, fail_on=Exception, journal=journal)
        assert ended
        return raised.value.monoseek_result

    assert asyncio.run(main()).status == "interrupted"
    assert "cause" not in journal.read_text()


def test_an_exception_reaches_the_awaiting_task():
    async def breaks(n):
        raise KeyError(n)

    with pytest.raises(KeyError) as raised:
        asyncio.run(monoseek.frontier_async(breaks, LINE))
    assert raised.value.monoseek_result.status == "error"


async def blocks(n):
    await asyncio.sleep(0.01)
    time.sleep(0.15)  # noqa: ASYNC251
    await asyncio.sleep(0.01)
    return n <= 5


async def blocks_in_a_task(n):
    return (await asyncio.gather(blocks(n)))[0]


@pytest.mark.parametrize("f", [blocks, blocks_in_a_task])
def test_time_for_which_another_probe_blocks_the_loop_is_no_timeout(f):
    result = monoseek.frontier(f, {"n": range(9)}, jobs=4, timeout=0.4, on_timeout="fail")
    assert edge(result) == [(5,)] and result.failing_edge[0].cause is None


def test_time_for_which_the_caller_blocks_the_loop_is_no_timeout():
    async def f(n):
        asyncio.get_running_loop().call_soon(time.sleep, 0.5)
        await asyncio.sleep(0.05)
        return await fits(n)

    options = {"timeout": 0.4, "on_timeout": "fail"}
    assert edge(asyncio.run(monoseek.frontier_async(f, {"n": [37, 38]}, **options))) == [(37,)]


def test_a_probe_that_blocks_runs_out_of_its_own_time():
    async def f(n):
        while n:
            time.sleep(0.1)  # noqa: ASYNC251
            await asyncio.sleep(0)
        return True

    assert edge(monoseek.frontier(f, {"n": [0, 1]}, timeout=0.3, on_timeout="fail")) == [(0,)]


def test_probes_of_a_group_that_has_ended_keep_their_slots():
    held = set()

    async def f(n, m, slot):
        assert slot not in held and slot < 3
        held.add(slot)
        await asyncio.sleep(0.01 + 0.05 * slot)
        held.remove(slot)
        return n

    options = {"tolerance": 50, "each": {"m": range(4)}, "jobs": 3, "falling": []}
    assert monoseek.find(f, 50, LINE, **options).status == "complete"
