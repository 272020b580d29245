"""dask-jobqueue on the real Slurm that .ci/slurm.sh starts."""

import os
import subprocess
import time

import pytest
from dask_jobqueue import SLURMCluster
from distributed import Client
from support import EDGE, SQUARE, edge

import monoseek


@pytest.mark.slurm
def test_a_search_outlives_a_cancelled_job(tmp_path):
    assert os.environ.get("MONOSEEK_TEST_CLUSTER"), "run this under .ci/slurm.sh"

    def area(a, b):
        job = os.environ["SLURM_JOB_ID"]
        if (a, b) == (3, 4) and not (tmp_path / "cancelled").exists():
            (tmp_path / "cancelled").touch()
            subprocess.run(["scancel", "--full", "--signal=KILL", job], check=True)
            time.sleep(600)
        return a * b

    cluster = SLURMCluster(
        cores=1,
        memory="2GB",
        walltime="00:10:00",
        log_directory=str(tmp_path),
        scheduler_options={"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:
        cluster.scale(jobs=3)
        result = monoseek.frontier(
            area, SQUARE, at_most=12, executor=client, jobs=3, on_crash="fail"
        )
    assert edge(result) == EDGE and (tmp_path / "cancelled").exists()
