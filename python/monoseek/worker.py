"""Serves a Python function to the command line.

monoseek frontier --axis batch=1..256 --at-most 40 --worker 'python -m monoseek.worker model:memory'
"""

from __future__ import annotations

import argparse
import json
import os
import pkgutil
import traceback
from typing import Any

from ._function import Callee, Function
from ._outcome import describe
from ._running.host import Host
from ._running.job import Job

__all__ = ["main"]


def main() -> None:
    """Answers each request on standard input, until that ends."""
    parser = argparse.ArgumentParser(
        prog="python -m monoseek.worker", description="Serves a function to `monoseek --worker`."
    )
    parser.add_argument("function", metavar="MODULE:FUNCTION")
    arguments = parser.parse_args()

    # The protocol keeps both streams to itself. What the function prints goes to standard error.
    requests = os.fdopen(os.dup(0), encoding="utf-8")
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    host = Host()
    for line in requests:
        request = json.loads(line)
        # A fault in loading is a reply too: a worker that died of it would look like a crash.
        try:
            reply = _reply(pkgutil.resolve_name(arguments.function), request, host)
        except Exception as error:
            traceback.print_exc()
            reply = {"error": describe(error)}
        print(json.dumps({"id": request["id"], **reply}), file=replies, flush=True)
    host.close()


def _reply(function: Function, request: dict[str, Any], host: Host) -> dict[str, Any]:
    offered = {"seed": request["seed"], "slot": int(os.environ.get("MONOSEEK_SLOT", "0"))}
    callee = Callee.of("the function", function, request["at"], offered)
    arguments = request["at"] | {name: offered[name] for name in callee.extras}
    kind, content, error, *_ = Job(callee, arguments, (), None, False, request["seed"]).run(host)
    if kind == "number":
        return {"value": content}
    if kind == "time":
        return {"value": f"{float(content)} s"}
    if kind == "measurements":
        return {"values": {name: f"{x} {unit}" if unit else x for name, x, unit in content}}
    if kind == "skip":
        return {"skip": True}
    if error is not None:
        traceback.print_exception(error)
    return {"error": content}


if __name__ == "__main__":
    main()
