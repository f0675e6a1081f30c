"""Long calls, the command, the manual and the example, as their users meet them."""

import json
import logging
import re
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pytest

import bnpg
from bnpg import _jobs

ROOT = Path(__file__).parents[2]
# Only a hang takes this long.
TIMEOUT_SECONDS = 120


def python(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, cwd=ROOT
    )


def test_progress_comes_on_the_callers_thread_and_can_stop_the_search(hard: bnpg.Game) -> None:
    received = []

    def watch(progress: bnpg.Progress) -> bool:
        received.append((threading.current_thread(), progress))
        return progress.value is not None

    answer = hard.solve("usw", progress=watch, threads=2)
    assert answer.status == "feasible"
    assert {thread for thread, _ in received} == {threading.current_thread()}
    assert (received[-1][1].value, received[-1][1].bound) == (answer.value, answer.bound)


def test_a_callbacks_exception_ends_the_search(hard: bnpg.Game) -> None:
    with pytest.raises(ZeroDivisionError):
        hard.solve("usw", progress=lambda _: 1 / 0)


def test_ctrl_c_from_another_thread_ends_an_endless_search(hard: bnpg.Game) -> None:
    def send_interrupt(_: bnpg.Progress) -> None:
        if timer.ident is None:
            timer.start()

    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            hard.solve("usw", start=[], progress=send_interrupt)
    finally:
        signal.signal(signal.SIGINT, before)
    partial = vars(caught.value)["partial"]
    # On a very busy machine the search may miss the moment that it is given to hand over.
    assert partial is None or partial.check().usw == partial.value >= hard.check([]).usw


def test_ctrl_c_in_a_sample_keeps_the_draws(
    star: bnpg.Game, monkeypatch: pytest.MonkeyPatch
) -> None:
    def send_interrupt(*_: object) -> None:
        raise KeyboardInterrupt

    draws = star.sample(10**9)
    first = [next(draws) for _ in range(3)]
    monkeypatch.setattr("bnpg._jobs.wait_for_event", send_interrupt)
    with pytest.raises(KeyboardInterrupt) as caught:
        next(draws)
    assert (vars(caught.value)["partial"], draws.status) == (first, "feasible")


def test_an_iterator_rejects_a_second_thread(
    star: bnpg.Game, monkeypatch: pytest.MonkeyPatch
) -> None:
    def wait_with_second_reader(job: Any) -> Any:
        monkeypatch.undo()
        with (
            ThreadPoolExecutor(1) as second_thread,
            pytest.raises(RuntimeError, match="another thread"),
        ):
            second_thread.submit(next, equilibria).result()
        return _jobs.wait_for_event(job)

    equilibria = star.list()
    monkeypatch.setattr(_jobs, "wait_for_event", wait_with_second_reader)
    assert (len(list(equilibria)), equilibria.status) == (2, "optimal")


def test_an_iterator_rejects_a_forked_child_and_continues_in_the_parent() -> None:
    script = """if True:
        import os, signal, bnpg
        equilibria = bnpg.Game.from_edges([], nodes=range(14), benefit=[0, 1], cost=1).list()
        if os.fork() == 0:
            signal.alarm(20)
            list(equilibria)
        os.wait()
        print(len(set(equilibria)), equilibria.status)
    """
    ended = python("-c", script)
    assert "RuntimeError: this iterator was opened before a fork" in ended.stderr
    assert ended.stdout == "16384 optimal\n"


def test_logs_go_to_logging(instances: Path, caplog: pytest.LogCaptureFixture) -> None:
    bnpg.read(instances / "karate.json")
    assert caplog.records == []
    with caplog.at_level(logging.INFO, "bnpg"):
        bnpg.read(instances / "karate.json")
    assert "34 players" in caplog.text


def test_no_other_library_is_imported_and_a_running_search_does_not_delay_the_exit() -> None:
    script = """if True:
        import sys, bnpg
        equilibria = bnpg.Game.from_edges([], nodes=range(99), benefit=[0, 1], cost=1).list()
        next(equilibria)
        print({"numpy", "pandas", "networkx", "typing_extensions"} & set(sys.modules))
    """
    ended = python("-c", script)
    assert (ended.returncode, ended.stdout, ended.stderr) == (0, "set()\n", "")


def test_the_command_has_its_output_and_exit_codes(instances: Path) -> None:
    solve = ("-m", "bnpg", "solve", instances / "karate.json", "--json", "--problem", "usw")
    solved = python(*solve, "-v")
    assert (solved.returncode, json.loads(solved.stdout)["value"]) == (0, 32)
    assert "34 players" in solved.stderr
    assert python(*solve, "--time-limit", "0").returncode == 3
    rejected = python(*solve, "--worst")
    assert rejected.returncode == 2 and "--among psne" in rejected.stderr
    assert python("-m", "bnpg", "--version").stdout.split() == ["bnpg", bnpg.__version__]


def test_the_manuals_examples_run(tmp_path: Path) -> None:
    pages = "".join((ROOT / page).read_text() for page in ("README.md", "docs/python.md"))
    blocks = re.findall(r"```python\n(.*?)```", pages, re.DOTALL)
    script = tmp_path / "manual.py"
    script.write_text("".join(block for block in blocks if "SLURMCluster" not in block))
    ended = python(script)
    assert blocks and ended.returncode == 0, ended.stderr


def test_the_example_ends_in_a_plot(tmp_path: Path) -> None:
    example, plot = ROOT / "python/examples/convex_share.py", tmp_path / "plot.svg"
    ended = python(example, "--players", "16", "--games", "2", "--output", plot)
    assert ended.returncode == 0, ended.stderr
    assert "44 of 44 games settled" in ended.stdout
    assert "price of anarchy" in plot.read_text()
