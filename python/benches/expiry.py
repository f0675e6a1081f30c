"""The manual's recipe for Dask on Slurm, with jobs that expire in the middle of a sweep.

It takes about six minutes, on a cluster or under `slurm.sh`.
"""

import os
import subprocess
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from dask.distributed import Client
from dask_jobqueue import SLURMCluster

import bnpg
from bnpg import generate

# Slurm's shortest, which it enforces up to half a minute late.
WALL_TIME = "00:01:00"
JOBS = 2
# Together they outlast the first jobs, on a machine of any speed.
GAMES, SECONDS_EACH = 80, 3


def made(seed: int) -> bnpg.Game:
    """An easy game."""
    return generate.game(generate.network("grid", rows=4, columns=5), "rugged", seed=seed)


def slowly(game: bnpg.Game) -> dict[str, Any]:
    """The optimum, and the job that found it."""
    time.sleep(SECONDS_EACH)
    return {"value": game.solve("usw", memory_limit="2G").value, "job": os.environ["SLURM_JOB_ID"]}


def state(job: str) -> str:
    """What Slurm says of `job`."""
    command = ["squeue", "--noheader", "--states=all", "--format=%T", "--jobs", job]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def sweep(name: str, worker_arguments: list[str], end: str, folder: Path) -> None:
    """Check that every game is solved, although the first job comes to that `end`."""
    games, checkpoint = [partial(made, seed) for seed in range(GAMES)], folder / f"{name}.jsonl"
    started = time.monotonic()
    cluster = SLURMCluster(
        cores=1,
        memory="4GB",
        walltime=WALL_TIME,
        worker_extra_args=worker_arguments,
        log_directory=str(folder),
        scheduler_options={"dashboard": False, "host": os.environ.get("BNPG_SCHEDULER_HOST")},
    )
    cluster.adapt(maximum_jobs=JOBS)
    with cluster, Client(cluster) as client:
        results = bnpg.solve_many(
            games, slowly, executor=client, checkpoint=checkpoint, checkpoint_key="1"
        )
        assert not results.failures, results.failures
        states = [state(job) for job in sorted({it["job"] for it in results}, key=int)]
    assert [it["value"] for it in results] == [game().solve("usw").value for game in games]
    assert states[0] == end and len(states) > JOBS, states
    # Outside a job `slowly` fails, so these can only come from the file.
    assert list(bnpg.solve_many(games, slowly, checkpoint=checkpoint, checkpoint_key="1")) == list(
        results
    )
    seconds = time.monotonic() - started
    print(f"{name}: {GAMES} games right in {seconds:.0f} s, on jobs {dict(Counter(states))}")


if __name__ == "__main__":
    # The compute nodes write their logs here, so it must be a folder that they see.
    with tempfile.TemporaryDirectory(dir=".") as folder:
        sweep("killed", [], "TIMEOUT", Path(folder))
        sweep(
            "retired", ["--lifetime", "45s", "--lifetime-stagger", "4s"], "COMPLETED", Path(folder)
        )
