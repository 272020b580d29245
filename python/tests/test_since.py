"""Asking again with the journal of an earlier run."""

import pytest

import monoseek

HEAP = {"heap": range(16, 513)}


def test_a_boundary_is_compared_with_that_of_an_earlier_run(tmp_path):
    old = tmp_path / "old.jsonl"
    monoseek.frontier(lambda heap: heap >= 57, HEAP, journal=old, name="old")

    same = monoseek.frontier(lambda heap: heap >= 57, HEAP, since=old, verify=0, fail_if_worse=0)
    assert (same.probes, same.since.moved) == (2, "same")
    with pytest.raises(monoseek.WorseError, match="heap: 57 before, 71 now") as raised:
        monoseek.frontier(lambda heap: heap >= 71, HEAP, since=old, fail_if_worse="5%")
    assert raised.value.monoseek_result.since.now == 71


def test_a_missing_journal_is_refused_before_any_probe(tmp_path):
    with pytest.raises(ValueError, match="since"):
        monoseek.frontier(lambda heap: pytest.fail("probed"), HEAP, since=tmp_path / "lost")
