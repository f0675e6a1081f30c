"""Messages name options as keyword arguments. tests/read/messages.rs has the same cases."""

import ast
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx
import pandas as pd
import pytest

import bnpg


def get_message(read: Callable[..., object], source: object, **keywords: Any) -> str:
    with pytest.raises(ValueError, match="; ") as caught:
        read(source, **keywords)
    return str(caught.value)


def parse_hints(message: str) -> list[dict[Any, Any]]:
    """The keywords of each hint, parsed as Python."""
    calls = [
        ast.parse(f"f({hint})", mode="eval").body for hint in re.findall("`(.+?)` if", message)
    ]
    return [
        {keyword.arg: ast.literal_eval(keyword.value) for keyword in call.keywords}
        for call in calls
        if isinstance(call, ast.Call)
    ]


def test_one_error_names_keywords(tmp_path: Path) -> None:
    path = tmp_path / "edges.csv"
    path.write_text("from,to,calls,texts\na,b,1,2\nb,c,2,1\n")
    template = (
        'plainly the weight; give `weight="{}"` if "calls" holds the weights; or `weight="{}"` if '
        '"texts" holds the weights; or `repeats="count"` if a pair weighs its number of rows'
    )
    assert get_message(bnpg.read_network, path, weighted=True).endswith(template.format(3, 4))
    message = get_message(bnpg.Network.from_edges, pd.read_csv(path), weighted=True)
    assert message.endswith(template.format("calls", "texts"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,b\nb,c\nBob,c\nbob,a\n", [{"similar_ids": "merge"}, {"similar_ids": "distinct"}]),
        ("0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", [{"header": True}, {"header": False}]),
        ("0 1 0\n0 0 1\n1 0 0\n", [{"directed": True}, {"directed": False}]),
        ("from,to\n1,a,b\n2,b,c\n", [{"columns": [2, 3]}, {"columns": [1, 2]}]),
        (
            "from,to,weight\na,b,0\nb,c,1/3\n",
            [{"min_weight": "1/3"}, {"weighted": True}, {"weighted": False}],
        ),
    ],
)
def test_each_hint_is_valid_python(tmp_path: Path, text: str, expected: list[Any]) -> None:
    path = tmp_path / "network.csv"
    path.write_text(text)
    assert parse_hints(get_message(bnpg.read_network, path)) == expected


@pytest.mark.parametrize("name", ["--header no", "`directed`", "`weight = 3`", 'a "b" = true`'])
def test_a_name_that_looks_like_an_option_stays_as_typed(name: str) -> None:
    graph = nx.Graph([("a", "b", {name: 2, "texts": 1}), ("b", "c", {name: 1, "texts": 2})])
    frame = nx.to_pandas_edgelist(graph)
    literal = '"' + name.replace('"', '\\"') + '"'
    for message in (
        get_message(bnpg.Network.from_networkx, graph, weighted=True),
        get_message(bnpg.Network.from_edges, frame, weighted=True),
    ):
        assert f"`weight={literal}` if {literal} holds the weights" in message


def test_records_and_writers_name_keywords() -> None:
    game = bnpg.Game(bnpg.generate.network("path", 30), benefit="best-shot", cost=0.5)
    assert 'use `method="auto"`' in str(game.compare("psne").runs)
    assert 'use `format="json"` or graphml' in get_message(game.write, None, format="nfg")


def test_a_warning_of_an_export_is_an_input_warning() -> None:
    costs = {"a": "1/100000000003", "b": "1/100000000019"}
    game = bnpg.Game.from_edges([("a", "b")], benefit="best-shot", cost=costs)
    with pytest.warns(bnpg.InputWarning, match="big integers"):
        game.export("usw", format="opb")
