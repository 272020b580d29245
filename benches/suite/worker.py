#!/usr/bin/env python3
"""Serve one benchmark case over the worker protocol, logging every cell that is asked for."""

from __future__ import annotations

import argparse
import runpy
import time
from pathlib import Path
from typing import Any

from runner import answer_requests


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case")
    parser.add_argument("--cases", default=str(Path(__file__).with_name("cases.py")))
    parser.add_argument("--log", required=True, help="file that gets one JSON index per request")
    parser.add_argument(
        "--pass-fail", action="store_true", help="answer true or false, not the value"
    )
    parser.add_argument("--delay", type=float, default=0.0, help="seconds that each answer takes")
    args = parser.parse_args()
    case = runpy.run_path(args.cases)["CASES"][args.case]

    def reply(request: dict[str, Any]) -> dict[str, Any]:
        time.sleep(args.delay)
        value = case.value([request["at"][f"x{k}"] for k in range(len(case.shape))])
        return {"value": value >= case.target if args.pass_fail else value}

    answer_requests(reply, args.log)


if __name__ == "__main__":
    main()
