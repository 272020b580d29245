"""An HTTP service on loopback, with a cache in front of a slow store. It prints its port."""

import argparse
import asyncio
from functools import partial

# The store is played by a wait, as a remote database would be felt.
STORE_SECONDS = 0.15


async def answer(
    store: asyncio.Semaphore,
    cached: int,
    reader: asyncio.StreamReader,
    writer: asyncio.StreamWriter,
) -> None:
    """Serves GET /ITEM. Items are numbered by popularity, so the cache holds the first ones."""
    request = await reader.readuntil(b"\r\n\r\n")
    item = int(request.split()[1].removeprefix(b"/"))
    if item >= cached:
        async with store:
            await asyncio.sleep(STORE_SECONDS)
    writer.write(b"HTTP/1.0 200 OK\r\n\r\nitem %d\n" % item)
    writer.close()


async def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--connections", type=int, required=True, help="to the store")
    parser.add_argument("--cache", type=int, required=True, help="items kept in memory")
    options = parser.parse_args()
    handler = partial(answer, asyncio.Semaphore(options.connections), options.cache)
    server = await asyncio.start_server(handler, "127.0.0.1", 0)
    print(server.sockets[0].getsockname()[1], flush=True)
    await server.serve_forever()


if __name__ == "__main__":
    asyncio.run(main())
