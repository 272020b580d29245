"""Measures how much sooner 8 Dask workers end a dense frontier, when each probe sleeps.

python python/benches/cluster.py
"""

import time

from distributed import Client, LocalCluster

import monoseek

WORKERS = 8
SECONDS_PER_PROBE = 0.5
AXES = {"a": range(1, 101), "b": range(1, 101)}


def distance(a: int, b: int) -> float:
    time.sleep(SECONDS_PER_PROBE)
    return float((a**1.2 + b**1.2) ** (1 / 1.2))


def timed(client: Client | None) -> tuple[float, monoseek.Result]:
    began = time.perf_counter()
    result = monoseek.frontier(distance, AXES, at_most=100, executor=client)
    seconds = time.perf_counter() - began
    print(f"{WORKERS if client else 1} at a time: {result.probes} probes in {seconds:.1f} s")
    return seconds, result


def main() -> None:
    cluster = LocalCluster(
        n_workers=WORKERS, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    )
    with cluster, Client(cluster) as client:
        together, parallel = timed(client)
    alone, serial = timed(None)
    assert [cell.at for cell in parallel.passing_edge] == [cell.at for cell in serial.passing_edge]
    print(f"{alone / together:.1f} times sooner")


if __name__ == "__main__":
    main()
