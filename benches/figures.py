"""Builds monoseek, and prints the tables of docs/figures.md. With no names, prints them all.

`npy` needs NumPy and GNU time, and `remote` also nginx. The rest need nothing.
"""

import argparse
import csv
import json
import os
import runpy
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import geometric_mean
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SUITE = ROOT / "benches" / "suite"
BINARY = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "monoseek"
CASES: dict[str, Any] = runpy.run_path(str(SUITE / "cases.py"))["CASES"]
DENSE = ["hard", "smooth", "wide", "rough"]
PEERS = ["ehlers", "nested_bisection", "monotone_bipartition"]
JOBS = 8
PROBE_SECONDS = 0.02

Rows = dict[str, dict[str, Any]]


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in [heading, ["---"] * len(heading), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()


def names(*families: str) -> list[str]:
    return [name for name, case in CASES.items() if case.family in families]


def suite(query: str, only: Sequence[str], *words: str) -> Rows:
    """The suite's results by case. It fails if any answer is wrong or unproven."""
    command = [sys.executable, str(SUITE / "run.py"), query, "--bin", str(BINARY), "--json"]
    command += ["--timeout", "600", "--only", ",".join(only), *words]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stdout)
    return {row["case"]: row for row in map(json.loads, done.stdout.splitlines())}


def search(query: str, name: str, *words: str, pass_fail: bool = False) -> dict[str, Any]:
    """One search of a case, with options that the suite does not offer."""
    worker = [sys.executable, str(SUITE / "worker.py"), name, "--log", os.devnull]
    axes = [f"--axis=x{k}=0..{n - 1}" for k, n in enumerate(CASES[name].shape)]
    source = shlex.join(worker + ["--pass-fail"] * pass_fail)
    command = [str(BINARY), query, "--json", "--worker", source, *axes, *words]
    result: dict[str, Any] = json.loads(
        subprocess.run(command, capture_output=True, check=False).stdout
    )
    return result


def peers() -> Rows:
    with (SUITE / "peers.csv").open() as file:
        return {row["case"]: row for row in csv.DictReader(file)}


def probes() -> None:
    known, solvable = peers(), names(*DENSE, "line")
    best = {name: min((int(row[p]), p) for p in PEERS if row[p]) for name, row in known.items()}
    runs = [
        suite("frontier", list(CASES)),
        suite("frontier", list(CASES), "--pass-fail"),
        suite("frontier", solvable, "--", "--strategy", "peel"),
        {name: {"probes": count} for name, (count, _) in best.items()},
        suite("cheapest", names(*DENSE)),
    ]
    budget = suite("budget", names(*DENSE))
    rows: list[Sequence[object]] = []
    for name in CASES:
        counts = [run.get(name, {}).get("probes", "") for run in runs]
        counts[3] = f"{counts[3]} ({best[name][1][0].upper()})"
        unknown = f"{budget[name]['figure']:.1f}%" if name in budget else ""
        rows.append([name, known[name]["certificate"], *counts, unknown])
    for label, cases in [("hard", names("hard")), ("dense", names(*DENSE))]:
        shares = [[run[n]["probes"] / int(known[n]["certificate"]) for n in cases] for run in runs]
        unknown = f"{geometric_mean(budget[name]['figure'] for name in cases):.1f}%"
        means = [f"{geometric_mean(share):.3f}" for share in shares]
        rows.append([f"mean of {label}, over the certificate", 1, *means, unknown])
    heading = ["case", "certificate", "guided", "pass or fail", "peel", "best peer", "`cheapest`"]
    table([*heading, "unknown after 100"], rows)


def mirrors() -> None:
    """Turning the threshold round swaps pass and fail, and reverses every axis."""
    rows = []
    for name in names("sparse"):
        result = search("frontier", name, "--verify", "0", "--at-most", repr(CASES[name].target))
        edges = len(result["passing_edge"]) + len(result["failing_edge"])
        if (result["status"], edges) != ("complete", int(peers()[name]["certificate"])):
            raise SystemExit(f"the mirror image of {name} has the wrong frontier")
        rows.append([name, result["probes"]])
    table(["case", "guided, on its mirror image"], rows)


def find() -> None:
    """The probes until a value that is there is found: the entry of each case's cheapest pass."""
    expected = json.loads((SUITE / "expected.json").read_text())
    shares: list[list[Any]] = []
    for name in names(*DENSE):
        value = repr(CASES[name].value(expected[name]["cheapest_cell"]))
        counts = [
            search("find", name, value, "--verify", "0", "--strategy", strategy)["probes"]
            for strategy in ["guided", "peel"]
        ]
        shares.append([name, *counts])
    means = [f"{geometric_mean(row[column] for row in shares):.0f}" for column in (1, 2)]
    table(["case", "guided", "peel"], [*shares, ["mean", *means]])


def flips() -> None:
    """Declares each axis the wrong way round in turn, and counts the contradictions."""
    rows = []
    for strategy in ["guided", "peel"]:
        row = [strategy]
        for pass_fail in [False, True]:
            caught = []
            for name in names("hard", "smooth", "wide"):
                threshold = [] if pass_fail else ["--at-least", repr(CASES[name].target)]
                for k in range(len(CASES[name].shape)):
                    words = [*threshold, "--strategy", strategy, "--falling", f"x{k}"]
                    result = search("frontier", name, *words, pass_fail=pass_fail)
                    caught.append(result["status"] == "contradiction")
            row.append(f"{sum(caught)} of {len(caught)}")
        rows.append(row)
    table(["strategy", "caught with values", "caught with pass or fail"], rows)


def jobs() -> None:
    cases = [name for name in names("smooth") if len(CASES[name].shape) >= 3]
    one, many = (
        suite("frontier", cases, "--delay", str(PROBE_SECONDS), "--", "--jobs", str(count))
        for count in [1, JOBS]
    )
    for run in one, many:
        run["all"] = {key: sum(run[name][key] for name in cases) for key in ["probes", "seconds"]}
    rows = []
    for name, alone in one.items():
        seconds = [f"{run['seconds']:.1f}" for run in (alone, many[name])]
        sooner = alone["seconds"] / many[name]["seconds"]
        dearer = many[name]["probes"] / alone["probes"]
        rows.append([name, *seconds, f"{sooner:.1f}", f"{dearer:.2f}"])
    table(
        ["case", "seconds, 1 job", f"seconds, {JOBS} jobs", "times sooner", "times the probes"],
        rows,
    )


def runner(*command: str) -> Callable[[], object]:
    return lambda: subprocess.run(command, cwd=ROOT, check=True)


TABLES: dict[str, Callable[[], object]] = {
    "probes": probes,
    "mirrors": mirrors,
    "find": find,
    "kinds": runner("cargo", "bench", "--quiet", "--bench", "kinds"),
    "flips": flips,
    "jobs": jobs,
    "engine": runner("cargo", "bench", "--quiet", "--bench", "engine"),
    "npy": runner(sys.executable, "benches/npy.py", "--bin", str(BINARY)),
    "remote": runner(sys.executable, "benches/remote.py", "--bin", str(BINARY)),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="NAME", help=", ".join(TABLES))
    chosen = parser.parse_args().tables or list(TABLES)
    if unknown := set(chosen) - set(TABLES):
        parser.error(f"no table is named {', '.join(sorted(unknown))}")
    runner("cargo", "build", "--quiet", "--release")()
    # Keeps the runs' journals out of the user's state folder.
    with tempfile.TemporaryDirectory() as os.environ["XDG_STATE_HOME"]:
        for name in chosen:
            print(f"## {name}\n", flush=True)
            TABLES[name]()


if __name__ == "__main__":
    main()
