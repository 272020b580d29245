"""Starts service.py with the given options, sends it a burst of requests, and reports the latency."""

import asyncio
import subprocess
import sys
import time
from pathlib import Path

# Popular items are asked for more often.
BURST = [int(1.2**k) for k in range(40)]


async def milliseconds(port: int, item: int, start: float) -> float:
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write(b"GET /%d HTTP/1.0\r\n\r\n" % item)
    reply = await reader.read()
    writer.close()
    if not reply.startswith(b"HTTP/1.0 200"):
        raise SystemExit(f"the service answered {reply!r}")
    return 1000 * (time.monotonic() - start)


async def measure(port: int) -> None:
    start = time.monotonic()
    latencies = sorted(await asyncio.gather(*(milliseconds(port, item, start) for item in BURST)))
    for percent in (50, 95, 100):
        print(f"p{percent}: {latencies[len(latencies) * percent // 100 - 1]:.0f} ms")


def main() -> None:
    command = [sys.executable, str(Path(__file__).with_name("service.py")), *sys.argv[1:]]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as service:
        try:
            assert service.stdout is not None
            asyncio.run(measure(int(service.stdout.readline())))
        finally:
            service.terminate()


if __name__ == "__main__":
    main()
