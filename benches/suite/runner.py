"""What the runners share: their command line, running a build, and the worker's side of the protocol."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


def options(
    description: str | None, queries: Iterable[str] = (), cases: str | None = None
) -> argparse.ArgumentParser:
    """The options of every runner, and those that choose among the `cases` of a file."""
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    if queries:
        parser.add_argument("query", choices=list(queries))
    parser.add_argument("--bin", required=True)
    if cases:
        parser.add_argument("--cases", type=Path, default=HERE / cases)
        parser.add_argument("--only", help="case or family names, comma-separated")
    parser.add_argument("--timeout", type=float, default=300.0, help="seconds for each search")
    parser.add_argument("--json", action="store_true", help="print one JSON object per case")
    return parser


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """The arguments, with the words after `--` as `extra`."""
    words = sys.argv[1:]
    cut = words.index("--") if "--" in words else len(words)
    args = parser.parse_args(words[:cut])
    args.extra = words[cut + 1 :]
    return args


def chosen(args: argparse.Namespace, cases: dict[str, Any]) -> dict[str, Any]:
    """The cases that `--only` names, by name or by family."""
    names = set(args.only.split(",")) if args.only else set(cases)
    named = {n: case for n, case in cases.items() if names & {n, getattr(case, "family", n)}}
    if not named:
        print("--only names no case", file=sys.stderr)
        sys.exit(2)
    return named


def run_build(args: argparse.Namespace, words: list[str]) -> subprocess.CompletedProcess[str]:
    """Runs the build with these words, and then the user's."""
    command = [args.bin, *words, "--json", *args.extra]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=args.timeout, check=False
    )


def failure(done: subprocess.CompletedProcess[str]) -> str:
    return f"exit status {done.returncode}: {done.stderr.strip()[-200:]}"


def answer_requests(reply: Callable[[dict[str, Any]], dict[str, Any]], log: str = "") -> None:
    """Speaks the worker protocol. Each request's index is added to the file `log`."""
    for line in sys.stdin:
        request = json.loads(line)
        if log:
            with open(log, "a") as probes:
                probes.write(json.dumps(request["index"]) + "\n")
        print(json.dumps({"id": request["id"], **reply(request)}), flush=True)


def logged(log: Path) -> list[tuple[int, ...]]:
    """The indices that `answer_requests` was asked for, in order."""
    lines = log.read_text().splitlines() if log.exists() else []
    return [tuple(json.loads(line)) for line in lines]
