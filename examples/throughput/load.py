"""Loads a server on loopback for half a second, and prints its items a second and its latency.

    monoseek maximize rate --axis clients=1..64 --axis batch=1..32 --require 'p99 <= 60ms' \\
        -- python3 examples/throughput/load.py {clients} {batch}

Each client sends a batch of items, waits for the reply, and sends the next. More clients raise the
rate until the server's workers are all busy, and lower it after that.
"""

import argparse
import asyncio
import json
import math
import time

SECONDS = 0.5
MOST_REQUESTS = 200  # for each client
MOST_CLIENTS = 256  # two sockets each, within the usual limit of 1,024 open files
MOST_ITEMS = 256

# The server's work is played by waits, so the example needs no idle cores.
WORKERS = 12
SECONDS_A_REQUEST = 0.01
SECONDS_AN_ITEM = 0.002
SECONDS_FOR_EACH_WAITING = 0.001


class Server:
    """A pool of workers. Each request in the queue slows those being served, as a lock would."""

    def __init__(self) -> None:
        self.workers = asyncio.Semaphore(WORKERS)
        self.waiting = 0

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        while request := await reader.readline():
            self.waiting += 1
            async with self.workers:
                self.waiting -= 1
                work = SECONDS_A_REQUEST + SECONDS_AN_ITEM * int(request)
                await asyncio.sleep(work + SECONDS_FOR_EACH_WAITING * self.waiting)
            writer.write(b"done\n")
        writer.close()


async def client(port: int, batch: int, end: float) -> list[float]:
    """The seconds that each request took."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    latencies = []
    for _ in range(MOST_REQUESTS):
        start = time.monotonic()
        writer.write(b"%d\n" % batch)
        await reader.readexactly(len(b"done\n"))
        latencies.append(time.monotonic() - start)
        if time.monotonic() > end:
            break
    writer.write_eof()
    await reader.read()
    writer.close()
    return latencies


async def measure(clients: int, batch: int) -> None:
    async with await asyncio.start_server(
        Server().serve, "127.0.0.1", 0, backlog=clients
    ) as server:
        port, start = server.sockets[0].getsockname()[1], time.monotonic()
        each = await asyncio.gather(*(client(port, batch, start + SECONDS) for _ in range(clients)))
        seconds = time.monotonic() - start
    latencies = sorted(latency for one in each for latency in one)
    rate, p99 = batch * len(latencies) / seconds, latencies[math.ceil(0.99 * len(latencies)) - 1]
    print(json.dumps({"rate": round(rate), "p99": f"{1000 * p99:.1f} ms"}))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("clients", type=int)
    parser.add_argument("batch", type=int, nargs="?", default=1, help="items in a request")
    options = parser.parse_args()
    if not (1 <= options.clients <= MOST_CLIENTS and 1 <= options.batch <= MOST_ITEMS):
        parser.error(f"give 1 to {MOST_CLIENTS} clients, and a batch of 1 to {MOST_ITEMS}")
    asyncio.run(measure(options.clients, options.batch))


if __name__ == "__main__":
    main()
