"""A sweep takes from its checkpoint what answers the same question, and nothing else."""

import hashlib
import json
import os
import shutil
import signal
from fractions import Fraction
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pytest

import bnpg
from bnpg import Game, generate


def ring(players: int, cost: float = 0.5) -> Game:
    edges = [(player, (player + 1) % players) for player in range(players)]
    return Game.from_edges(edges, benefit="best-shot", cost=cost)


def rings() -> dict[Any, Any]:
    return {("ring", 4): ring(4), "five": partial(ring, 5), 6: ring(6), 7: partial(ring, 7)}


def lines(path: Path) -> int:
    return path.read_bytes().count(b"\n")


def sweep_and_kill_process(path: Path) -> None:
    def kill(done: int, _: int) -> None:
        if done == 2:
            os.kill(os.getpid(), signal.SIGKILL)

    bnpg.solve_many(rings(), "usw", checkpoint=path, progress=kill)


def collect_results(game: Game, share: float = 1) -> dict[Any, object]:
    return {
        "numbers": [Fraction(1, 3), 2**80, float("inf"), share, None],
        (1, "key"): {frozenset(game.players)},
        "count": game.count(),
    }


@pytest.fixture
def path(tmp_path: Path) -> Path:
    return tmp_path / "sweep.jsonl"


def test_a_killed_sweep_resumes(path: Path) -> None:
    sweeper = get_context("spawn").Process(target=sweep_and_kill_process, args=(path,))
    sweeper.start()
    sweeper.join()
    assert (sweeper.exitcode, lines(path)) == (-signal.SIGKILL, 2)
    sweep = bnpg.solve_many(rings(), "usw", checkpoint=path, workers=2)
    assert [answer.value for answer in sweep] == [3, 4, 5, 5.5] and lines(path) == 4
    again = bnpg.solve_many(rings(), "usw", checkpoint=path)
    assert again.to_frame().equals(sweep.to_frame()) and lines(path) == 4
    assert [answer.investors for answer in again] == [answer.investors for answer in sweep]


def test_a_file_that_is_cut_off_anywhere_loses_only_its_last_line(path: Path) -> None:
    games = [ring(4), ring(7)]
    bnpg.solve_many(games, "usw", checkpoint=path)
    whole = path.read_bytes()
    start = whole.index(b"\n") + 1
    for end in {*range(start - 2, start + 20), *range(start, len(whole), 40), len(whole) - 1}:
        path.write_bytes(whole[:end])
        assert [answer.value for answer in bnpg.solve_many(games, "usw", checkpoint=path)] == [
            3,
            5.5,
        ]
        assert lines(path) == 2
        assert end < start - 1 or path.read_bytes().startswith(whole[:start])


def test_another_game_or_question_under_a_label_is_solved_anew(path: Path) -> None:
    bnpg.solve_many([ring(6)], "usw", checkpoint=path)
    others: list[tuple[Game, str, Any]] = [
        (ring(6, cost=0.25), "usw", {}),
        (ring(6), "esw", {}),
        (ring(6), "usw", {"among": "psne", "worst": True}),
        (ring(6), "usw", {"invest": [0, 1]}),
    ]
    for game, problem, options in others:
        with pytest.warns(RuntimeWarning, match="solved anew"):
            (answer,) = bnpg.solve_many([game], problem, checkpoint=path, **options)
        assert answer.value == game.solve(problem, **options).value != 5
    assert bnpg.solve_many([ring(6)], "usw", checkpoint=path)[0].value == 5 and lines(path) == 5


def test_a_stopped_result_holds_only_under_its_limits_and_a_failure_is_not_kept(path: Path) -> None:
    game = generate.game(generate.network("grid", rows=4, columns=5), "rugged")
    for limit, is_proved, saved in [(0, False, 1), (0, False, 1), (100, True, 2), (0, True, 2)]:
        with pytest.warns(RuntimeWarning, match="1 of 2 games failed"):
            sweep = bnpg.solve_many(
                [game, "missing.json"], "usw", checkpoint=path, time_limit=limit
            )
        assert (sweep[0].proved, lines(path)) == (is_proved, saved)


def test_a_functions_result_comes_back_whole_and_only_for_its_key(path: Path) -> None:
    sweep = partial(bnpg.solve_many, [ring(5)], checkpoint=path)
    first, again = (sweep(collect_results, checkpoint_key="1")[0] for _ in range(2))
    assert lines(path) == 1 and again.pop("count").count == first.pop("count").count == 5
    assert repr(again) == repr(first)
    with pytest.warns(RuntimeWarning, match="solved anew"):
        (other,) = sweep(partial(collect_results, share=0.5), checkpoint_key="0.5")
    assert other["numbers"][3] == 0.5
    with pytest.warns(RuntimeWarning, match="cannot keep an object of type Game"):
        (same,) = sweep(lambda game: game, checkpoint_key="game")
    assert len(same.players) == 5 and lines(path) == 2


@pytest.mark.parametrize("key", [None, ""])
def test_a_function_needs_a_checkpoint_key(path: Path, key: str | None) -> None:
    with pytest.raises(ValueError, match="checkpoint_key"):
        bnpg.solve_many([ring(4)], collect_results, checkpoint=path, checkpoint_key=key)
    assert not path.exists()


def test_a_result_saved_under_a_function_hash_is_kept_and_never_used(path: Path) -> None:
    sweep = partial(bnpg.solve_many, [ring(4)], checkpoint=path, checkpoint_key="abc")
    sweep(lambda _: "stale")
    saved = path.read_text().replace('"checkpoint_key"', '"function"')
    path.write_text(saved)
    with pytest.warns(RuntimeWarning, match="solved anew"):
        assert sweep(lambda _: "fresh")[0] == "fresh"
    assert path.read_text().startswith(saved)


def test_a_game_from_a_function_or_a_path_is_identified_by_content(path: Path) -> None:
    game_path = path.with_name("game.json")
    sources: list[Any] = [game_path, lambda: bnpg.read(game_path)]
    ring(6).write(game_path)
    assert [answer.value for answer in bnpg.solve_many(sources, "usw", checkpoint=path)] == [5, 5]
    ring(6, cost=0.25).write(game_path)
    with pytest.warns(RuntimeWarning, match="solved anew"):
        sweep = bnpg.solve_many(sources, "usw", checkpoint=path)
    assert [answer.value for answer in sweep] == [5.5, 5.5]


def test_a_game_without_a_matching_entry_is_serialized_once(path: Path) -> None:
    bnpg.solve_many([ring(4)], "usw", checkpoint=path)
    with (
        patch.object(Game, "write", autospec=True, side_effect=Game.write) as write,
        pytest.warns(RuntimeWarning, match="solved anew"),
    ):
        bnpg.solve_many([ring(5)], "usw", checkpoint=path)
    assert write.call_count == 1


def test_a_stopped_result_is_retried_under_another_default_memory_limit(
    path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    game = generate.game(generate.network("grid", rows=4, columns=5), "rugged")
    for mebibytes, line_count in [("200", 1), ("200", 1), ("400", 2)]:
        monkeypatch.setenv("SLURM_MEM_PER_NODE", mebibytes)
        bnpg.solve_many([game], "usw", checkpoint=path, time_limit=0)
        assert lines(path) == line_count


def test_to_a_function_a_number_and_its_text_are_different_players(path: Path) -> None:
    games = [
        Game.from_edges([edge], benefit="best-shot", cost=0.5) for edge in [(1, 2), ("1", "2")]
    ]
    bnpg.solve_many(games[:1], collect_results, checkpoint=path, checkpoint_key="1")
    with pytest.warns(RuntimeWarning, match="solved anew"):
        (result,) = bnpg.solve_many(games[1:], collect_results, checkpoint=path, checkpoint_key="1")
    assert result[1, "key"] == {frozenset("12")}


def test_the_lock_survives_a_read_of_the_file_and_rejects_a_second_sweep(path: Path) -> None:
    def start_second_sweep(done: int, _: int) -> None:
        if done and lines(path):
            bnpg.solve_many([ring(5)], "usw", checkpoint=path)

    with pytest.raises(ValueError, match="another sweep is writing"):
        bnpg.solve_many([ring(4)], "usw", checkpoint=path, progress=start_second_sweep, workers=1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"source,target", "line 1 is no saved result"),
        (b'\n{"checkpoint": 1}\n', "line 2 is no saved result"),
        (b'{"checkpoint": 2}\n', "upgrade bnpg"),
    ],
)
def test_any_other_file_is_rejected_and_unchanged(path: Path, content: bytes, message: str) -> None:
    path.write_bytes(content)
    with pytest.raises(ValueError, match=message):
        bnpg.solve_many([ring(4)], "usw", checkpoint=path)
    assert path.read_bytes() == content


def test_a_file_of_version_1_is_read_whole(path: Path) -> None:
    shutil.copy(Path(__file__).with_name("checkpoint-1.jsonl"), path)
    saved = path.read_bytes()
    ask = partial(bnpg.solve_many, checkpoint=path)
    assert [answer.value for answer in ask(rings(), "usw", among="psne")] == [3, 4, 5, 5.5]
    assert ask({"count": ring(7)}, "count")[0].count == 7
    assert ask({"report": ring(6)}, "report")[0].usw.price_of_anarchy.value == Fraction(10, 9)
    assert path.read_bytes() == saved


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_entry_matches_its_game_under_each_game_file_version(path: Path, version: int) -> None:
    bnpg.solve_many([ring(6)], "usw", checkpoint=path)
    _, _, body = ring(6).write(format="json").split("\n", 2)
    text = f'{{\n  "version": {version},\n{body}'
    entry = json.loads(path.read_text()) | {"game": hashlib.sha256(text.encode()).hexdigest()}
    path.write_text(json.dumps(entry) + "\n")
    assert bnpg.solve_many([ring(6)], "usw", checkpoint=path)[0].value == 5 and lines(path) == 1
    with pytest.warns(RuntimeWarning, match="solved anew"):
        assert bnpg.solve_many([ring(6, cost=0.25)], "usw", checkpoint=path)[0].value == 5.5


def test_a_stored_undefined_price_that_is_infinite_is_migrated(path):
    games = [Game.from_edges([(0, 1)], benefit="threshold:k=2", cost=0.5)]
    bnpg.solve_many(games, "report", checkpoint=path)
    entry = json.loads(path.read_text())
    stored = {"status": "undefined", "reason": "welfare is not positive"}
    entry["result"]["report"]["record"]["usw"]["price_of_anarchy"] = stored
    path.write_text(json.dumps(entry) + "\n")
    saved = path.read_bytes()
    price = bnpg.solve_many(games, "report", checkpoint=path)[0].usw.price_of_anarchy
    assert (price.status, price.value, path.read_bytes()) == ("infinite", float("inf"), saved)
