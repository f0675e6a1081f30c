"""Sweeps and cases, on threads, on processes and on a Dask cluster whose workers die."""

import json
import math
import os
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import accumulate
from multiprocessing import active_children, get_context
from pathlib import Path
from typing import Any

import pytest

import bnpg
from bnpg import Game, _jobs, _native, generate
from bnpg._parallel import cases, tasks
from bnpg._parallel.messages import Message, subscribe

# The seconds after which a test that would hang fails.
TIMEOUT_SECONDS = 60


def rugged(seed: int) -> Game:
    return generate.game(generate.network("grid", rows=4, columns=5), "rugged", seed=seed)


def best_shot() -> Game:
    """An equilibrium of this game has at least 8 investors."""
    return Game(generate.network("grid", rows=5, columns=6), benefit="best-shot", cost=0.5)


def die() -> Game:
    os._exit(1)


def kill_process() -> None:
    os.kill(os.getpid(), signal.SIGKILL)


def die_once(marker_path: Path, seed: int) -> Game:
    if not marker_path.exists():
        marker_path.touch()
        die()
    return rugged(seed)


def wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + TIMEOUT_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def wait_for_message(marker_path: Path) -> str:
    received: queue.SimpleQueue[str] = queue.SimpleQueue()
    with subscribe("ours", received.put):
        marker_path.touch()
        return received.get(timeout=TIMEOUT_SECONDS)


class LossyExecutor(Executor):
    """Runs each task at once, but loses the first."""

    submitted = 0

    def submit(self, task: Any, /, *_: Any, **__: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self.submitted += 1
        if self.submitted == 1:
            future.cancel()
        else:
            future.set_result(task())
        return future


@pytest.fixture(scope="module")
def cluster() -> Iterator[Any]:
    from distributed import Client, LocalCluster

    local = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )
    with local, Client(local) as client:
        yield client


@pytest.fixture(params=["here", "threads", "processes"])
def executor(request: pytest.FixtureRequest) -> Iterator[Executor | None]:
    if request.param == "here":
        yield None
        return
    processes = partial(ProcessPoolExecutor, mp_context=get_context("spawn"))
    with ThreadPoolExecutor(2) if request.param == "threads" else processes(2) as pool:
        yield pool


def test_a_sweep_carries_on_past_a_bad_game(executor: Executor | None, tmp_path: Path) -> None:
    node, looped = object(), tmp_path / "looped.json"
    looped.write_text('{"players": [{"id": 1, "cost": 1, "g": [0, 3]}], "edges": [[1, 1]]}')
    games: dict[str, Any] = {
        "game": Game.from_edges([], nodes=[node], benefit=[0, 2], cost=1),
        "bad": tmp_path / "missing.json",
        "file": looped,
        "made": partial(rugged, 1),
    }
    counts = []
    with pytest.warns(RuntimeWarning, match="1 of 4"), pytest.warns(bnpg.InputWarning):
        sweep = bnpg.solve_many(
            games, "usw", executor=executor, progress=lambda *it: counts.append(it)
        )
    assert counts == [(done, 4) for done in range(5)]
    assert sweep[0].investors == {node}
    assert list(sweep.failures) == ["bad"] and "missing.json" in str(sweep.failures["bad"])
    frame = sweep.to_frame(exact=True)
    assert frame["status"].tolist() == ["optimal", "error", "optimal", "optimal"]
    assert frame["value"].dropna().tolist() == [1, 2, rugged(1).solve("usw").value]


def test_a_sweep_takes_counts_reports_and_functions(
    star: Game, capsys: pytest.CaptureFixture[str]
) -> None:
    sweep = bnpg.solve_many([star, star], "count", invest=iter(["a"]), progress=True)
    assert [count.count for count in sweep] == [1, 1]
    assert "2/2" in capsys.readouterr().err
    frame = bnpg.solve_many({("star", 4): star}, "report").to_frame(names=["shape", "size"])
    assert frame.loc[("star", 4), "usw_price_of_anarchy"] == 1.4
    sizes = bnpg.solve_many([star], lambda game: {"size": len(game.players)})
    assert sizes.to_frame().to_dict() == {"size": {0: 4}}


def test_a_bad_question_is_raised_and_is_no_failure_of_a_game(star: Game) -> None:
    with pytest.raises(ValueError, match="among"):
        bnpg.solve_many([star], "usw", worst=True)
    with pytest.raises(TypeError, match="marginals"):
        bnpg.solve_many([star], "usw", marginals=True)
    with pytest.raises(TypeError, match="not both"):
        bnpg.solve_many([star], "usw", workers=2, executor=LossyExecutor())
    with pytest.raises(ValueError, match="workers"):
        bnpg.solve_many([star], "usw", workers=0)
    with pytest.raises(bnpg.Unsupported):
        bnpg.solve_in_cases(star, "usw", cases=2, method="lookahead")


@pytest.mark.parametrize("own", [False, True])
def test_ctrl_c_keeps_the_sweep_so_far_and_stops_the_searches(
    star: Game, hard: Game, own: bool
) -> None:
    def send_interrupt(done: int, _: int) -> None:
        if done == 1:
            raise KeyboardInterrupt

    with ThreadPoolExecutor(2) as pool, pytest.raises(KeyboardInterrupt) as caught:
        where: Any = {"workers": 2} if own else {"executor": pool}
        bnpg.solve_many([hard, star, hard, hard], "usw", progress=send_interrupt, **where)
    assert not any(child.name == "bnpg worker" for child in active_children())
    statuses = [result.status for result in vars(caught.value)["partial"]]
    assert statuses == ["error", "optimal", "error", "error"]


def test_a_broken_pool_gives_failures(star: Game) -> None:
    pool = ProcessPoolExecutor(1, mp_context=get_context("spawn"))
    with pool, pytest.warns(RuntimeWarning, match="workers=N would replace a dead process"):
        sweep = bnpg.solve_many([star, die, star], "usw", executor=pool)
        assert [result.status for result in sweep] == ["optimal", "error", "error"]
        answer = bnpg.solve_in_cases(star, "psne", cases=4, executor=pool, head_start=0)
        assert answer.status == "unknown"


def test_a_dead_worker_is_replaced_and_fails_only_its_own_game() -> None:
    games: list[Any] = [partial(rugged, seed) for seed in range(8)]
    games[1], games[2], games[5] = die, kill_process, lambda: rugged(5)
    with pytest.warns(RuntimeWarning, match="3 of 8"):
        sweep = bnpg.solve_many(games, "usw", workers=2)
    errors = {label: str(error) for label, error in sweep.failures.items()}
    assert "exit code 1" in errors[1] and "signal 9" in errors[2] and "pickle" in errors[5]
    assert all(sweep[index].value == rugged(index).solve("usw").value for index in (0, 3, 4, 6, 7))
    assert not any(child.name == "bnpg worker" for child in active_children())


def test_cases_give_the_answer_of_the_whole(executor: Executor | None) -> None:
    totals = set()
    spread: Any = {"cases": 6, "executor": executor, "head_start": 0}
    spread["progress"] = lambda _, all: totals.add(all)
    questions: list[tuple[Game, str, Any]] = [
        (rugged(1), "usw", {"invest": [3]}),
        (rugged(2), "subsidy", {"among": "usw"}),
        (best_shot(), "usw", {"among": "psne", "worst": True}),
        (best_shot(), "psne", {}),
        (best_shot(), "psne", {"max_investors": 7}),
    ]
    for game, problem, options in questions:
        whole = game.solve(problem, **options)
        merged = bnpg.solve_in_cases(game, problem, **options, **spread)
        assert (merged.status, merged.value, merged.usw) == (whole.status, whole.value, whole.usw)
    counted = bnpg.count_in_cases(best_shot(), marginals=True, **spread)
    assert counted.proved and counted.marginals == best_shot().count(marginals=True).marginals
    assert totals == {6}


def test_a_lost_or_stopped_case_leaves_the_status_sound(hard: Game) -> None:
    game = best_shot()
    split: Any = {"cases": 4, "head_start": 0}
    with pytest.warns(RuntimeWarning, match="1 of 4 cases were lost"):
        answer = bnpg.solve_in_cases(rugged(1), "usw", executor=LossyExecutor(), **split)
        count = bnpg.count_in_cases(game, executor=LossyExecutor(), **split)
        none = bnpg.solve_in_cases(game, "psne", max_investors=7, executor=LossyExecutor(), **split)
    assert (answer.status, count.status, none.status) == ("feasible", "feasible", "unknown")
    optimum = rugged(1).solve("usw").value
    assert answer.value and optimum and answer.bound and answer.value <= optimum < answer.bound
    assert count.count < game.count().count < (count.upper or 0)
    stopped = bnpg.solve_in_cases(hard, "usw", cases=2, time_limit=0.05, workers=2)
    assert not stopped.proved and stopped.bound


def test_a_game_that_the_head_start_solves_is_not_split(star: Game) -> None:
    pool = LossyExecutor()
    split: Any = {"cases": 4, "executor": pool, "head_start": 100}
    assert bnpg.solve_in_cases(star, "usw", **split).value == 3.5
    assert bnpg.count_in_cases(star, **split).count == 2
    assert pool.submitted == 0


def test_each_case_gets_the_best_profile_so_far(
    hard: Game, monkeypatch: pytest.MonkeyPatch
) -> None:
    cutoffs, values, solve = [], [], cases._solve

    def value(record: str) -> float:
        return float(json.loads(record).get("value") or "-inf")

    def spy(game: Any, whole: str, case: str, known: Message) -> Any:
        cutoffs.append(value(known.text))
        records = solve(game, whole, case, known)
        values.append(value(records[0]))
        return records

    monkeypatch.setattr(cases, "_solve", spy)
    bnpg.solve_in_cases(rugged(3), "usw", cases=8, head_start=0)
    assert cutoffs == [*accumulate([-math.inf, *values[:-1]], max)]
    assert len({*cutoffs}) > 2

    cutoffs.clear()
    answer = bnpg.solve_in_cases(hard, "usw", cases=2, head_start=0.05, time_limit=0.05)
    assert len(cutoffs) == 2 and -math.inf not in cutoffs and not answer.proved


def test_a_better_profile_goes_to_the_cases_that_run(monkeypatch: pytest.MonkeyPatch) -> None:
    """One case is held at its start until the other has found a profile."""
    received: queue.SimpleQueue[object] = queue.SimpleQueue()
    run, both = _jobs.run, threading.Barrier(2, timeout=TIMEOUT_SECONDS)

    def run_delayed(function: Any, *arguments: object) -> Any:
        best = getattr(function, "__self__", None)
        if isinstance(best, _native.Best) and both.wait() == 0:
            wait_until(lambda: json.loads(best.record())["value"] is not None)
            received.put(json.loads(best.record())["value"])
        return run(function, *arguments)

    monkeypatch.setattr(_jobs, "run", run_delayed)
    with ThreadPoolExecutor(2) as pool:
        answer = bnpg.solve_in_cases(rugged(3), "usw", cases=2, executor=pool, head_start=0)
    assert answer.proved and received.qsize() == 1


@pytest.mark.parametrize("location", ["workers", "dask"])
def test_a_message_reaches_a_task_in_another_process(
    location: str, cluster: Any, tmp_path: Path
) -> None:
    cluster.wait_for_workers(2)
    run = (
        tasks.create_runner(2, None)
        if location == "workers"
        else tasks.create_runner(None, cluster)
    )
    marker_path, long = tmp_path / "listening", "x" * 1_000_000
    outgoing: list[Message] = []
    work: list[Any] = [
        partial(wait_for_message, marker_path),
        partial(wait_until, marker_path.exists),
    ]
    arrivals = tasks.run_tasks(enumerate(work), run, outgoing)
    assert next(arrivals) == (1, None, None)
    outgoing += [Message("ours", long), Message("theirs", "no")]
    assert list(arrivals) == [(0, long, None)]


def test_on_dask_a_sweep_outlives_a_worker(cluster: Any, tmp_path: Path) -> None:
    games = [partial(rugged, seed) for seed in range(6)]
    games[2] = partial(die_once, tmp_path / "died", 2)
    sweep = bnpg.solve_many(games, "usw", executor=cluster.get_executor())
    assert (tmp_path / "died").exists()
    assert [answer.value for answer in sweep] == [
        rugged(seed).solve("usw").value for seed in range(6)
    ]


def test_on_dask_the_cases_outlive_a_worker(cluster: Any) -> None:
    cluster.wait_for_workers(2)
    victims = list(cluster.run(os.getpid).values())[:1]

    def kill(done: int, _: int) -> None:
        if done == 1:
            os.kill(victims.pop(), signal.SIGKILL)

    count = bnpg.count_in_cases(
        best_shot(), cases=40, executor=cluster, head_start=0, progress=kill
    )
    assert not victims
    assert (count.status, count.count) == ("optimal", best_shot().count().count)


def test_on_dask_cases_with_cutoffs_prove_the_optimum(cluster: Any) -> None:
    answer = bnpg.solve_in_cases(rugged(3), "usw", cases=8, executor=cluster, head_start=0)
    assert (answer.status, answer.value) == ("optimal", rugged(3).solve("usw").value)
