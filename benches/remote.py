"""Bytes and requests to search a 1 GB array on a server, against a full download.

Needs NumPy, nginx, and 1 GB in the temporary folder. The figures come from the log of an nginx on
loopback, and include the headers of its replies. Prints a Markdown table.
"""

import shutil
import socket
import subprocess
import tempfile
import time
import urllib.request
from collections.abc import Callable
from functools import partial
from pathlib import Path

from npy import STRATEGIES, binary, print_table, search, write_array

# Each holds 125 million float64 entries, or nearly.
SHAPES = [(11_180, 11_180), (500, 500, 500)]

CONFIGURATION = """
daemon off; master_process off; pid nginx.pid; events {}
http {
    log_format sent $bytes_sent; access_log sent.log sent;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    server { listen 127.0.0.1:PORT; root .; }
}
"""


def traffic(folder: Path, client: Callable[[str], object]) -> list[int]:
    """The size of each reply, when `client` is given the URL of the array."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (folder / "nginx.conf").write_text(CONFIGURATION.replace("PORT", str(port)))
    (folder / "sent.log").write_text("")
    program = shutil.which("nginx") or "/usr/sbin/nginx"
    nginx = subprocess.Popen([program, "-e", "stderr", "-c", "nginx.conf", "-p", folder])
    try:
        # It writes its id once it listens.
        while not (folder / "nginx.pid").exists():
            if nginx.poll() is not None:
                raise SystemExit("nginx did not start")
            time.sleep(0.01)
        client(f"http://127.0.0.1:{port}/a.npy")
    finally:
        nginx.terminate()
        nginx.wait()
    return [int(size) for size in (folder / "sent.log").read_text().split()]


def download(url: str) -> None:
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as reply:
        while reply.read(1 << 20):
            pass


def ask(command: list[str], url: str) -> None:
    search([*command, "--file", url])


def main() -> None:
    program = binary(__doc__)
    rows = []
    for shape in SHAPES:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            inner, _ = write_array(folder / "a.npy", shape, "<f8")
            replies = {"full download": traffic(folder, download)}
            for case, value in [("present", inner), ("absent", inner + 1)]:
                for strategy in STRATEGIES:
                    command = [program, "find", str(value), "--strategy", strategy]
                    replies[f"`find`, {case}, {strategy}"] = traffic(folder, partial(ask, command))
        whole = sum(replies["full download"])
        for method, sizes in replies.items():
            figures = [f"{len(sizes):,}", f"{sum(sizes) / 1e6:,.2f}", f"{sum(sizes) / whole:.2%}"]
            rows.append([" × ".join(f"{n:,}" for n in shape), method, *figures])
    print_table(["float64 array", "method", "requests", "MB", "share"], rows)


if __name__ == "__main__":
    main()
