"""Graphs of networkx and igraph, and lists of pairs."""

from __future__ import annotations

import json
import numbers
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, compress
from typing import Any

from .. import _jobs, _native, _numbers
from .._errors import wrong_type
from .._keywords import Request
from .._numbers import is_truth
from .._players import Node, Players, printed
from .found import Found, index_nodes, parse_summary
from .tables import is_missing, to_values

# The text of an attribute on each edge, or None where the edge lacks it.
Texts = list[str | None]


@dataclass
class Graph:
    """A network as it was given, with its loops and repeated edges."""

    nodes: Sequence[Node]
    # Two positions for each edge.
    ends: list[int]
    # "edges", "arcs" or the "entries" of a matrix.
    kind: str
    edge_attributes: dict[str, Texts] = field(default_factory=dict)
    attributes: dict[Any, dict[Node, Any]] = field(default_factory=dict)

    def read(self, name: str, request: Request) -> Found:
        """Its network, which messages call `name`."""
        if request.setdefault("directed", self.kind == "arcs") and self.kind == "edges":
            raise ValueError("directed=True needs a graph with directions, and this one has none")
        if request.get("reverse") and not request["directed"]:
            raise ValueError("reverse turns directions round, and this network has none")
        players, columns = Players(self.nodes), list(self.edge_attributes.items())
        native, summary, excluded_ids = _jobs.run(
            _native.read_graph,
            players.ids,
            self.ends,
            columns,
            self.kind,
            name,
            json.dumps(request),
        )
        if excluded_ids:
            ids = native.ids()
            players = Players(map(players.by_id.__getitem__, ids), ids)
        return Found(
            native, players, self.attributes, excluded_ids, None, parse_summary(summary, name)
        )

    def clean_nodes(self, request: Request) -> Graph:
        """This graph, less the nodes that stand for a blank cell, and with 7 and "7" resolved."""
        targets: list[int | None] = [
            None if is_missing(node) or (isinstance(node, str) and not node) else index
            for index, node in enumerate(self.nodes)
        ]
        if None in targets:
            blank = self.nodes[targets.index(None)]
            _jobs.warn_of_input(
                f"{blank!r} is a missing value and no player; its edges are dropped"
            )
        rule = request.get("similar_ids")
        if len(set(map(type, self.nodes))) > 1 and rule != "distinct":
            by_text: dict[str, int] = {}
            for index, node in compress(
                enumerate(self.nodes), [target is not None for target in targets]
            ):
                first = targets[index] = by_text.setdefault(printed(node), index)
                if first != index and rule is None:
                    raise ValueError(
                        f"the nodes {self.nodes[first]!r} and {node!r} print alike; give "
                        'similar_ids="merge" if they are one player, or else "distinct"'
                    )
        if targets != list(range(len(targets))):
            self._move_nodes(targets)
        return self

    def _move_nodes(self, targets: Sequence[int | None]) -> None:
        """Merge each node into the one at its index in `targets`, or drop it with its edges."""
        kept = [index for index, target in enumerate(targets) if target == index]
        indices: dict[int | None, int] = {old: new for new, old in enumerate(kept)}
        pairs = [
            (targets[a], targets[b]) for a, b in zip(self.ends[::2], self.ends[1::2], strict=True)
        ]
        is_kept = [None not in pair for pair in pairs]
        self.nodes = [self.nodes[index] for index in kept]
        self.ends = [indices[end] for pair in compress(pairs, is_kept) for end in pair]
        for texts in self.edge_attributes.values():
            texts[:] = compress(texts, is_kept)


def read_networkx(graph: Any, request: Request) -> Found:
    """A networkx graph of any class."""
    if not hasattr(graph, "adjacency") or not hasattr(graph, "is_multigraph"):
        raise wrong_type("graph", "a networkx graph", graph)
    indices = {node: index for index, node in enumerate(graph)}
    ends: list[int] = []
    records = []
    for first, second, record in graph.edges(data=True):
        ends += indices[first], indices[second]
        records.append(record)
    source = Graph(list(indices), ends, "arcs" if graph.is_directed() else "edges")
    # The readers of GraphML and GEXF keep a file's defaults here.
    source.edge_attributes = _to_columns(records, graph.graph.get("edge_default") or {})
    for name, value in (graph.graph.get("node_default") or {}).items():
        source.attributes[name] = dict.fromkeys(indices, value)
    for node, attributes in graph.nodes(data=True):
        for name, value in attributes.items():
            source.attributes.setdefault(name, {})[node] = value
    return source.clean_nodes(request).read("graph", request)


def read_igraph(graph: Any, request: Request) -> Found:
    """An igraph graph, whose vertices go by their names, or by those that networkx gave them."""
    if not hasattr(graph, "get_edgelist"):
        raise wrong_type("graph", "an igraph graph", graph)
    columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    names = columns.get("name", columns.get("_nx_name", range(graph.vcount())))
    nodes = list(index_nodes(names, "the vertices' names"))
    ends = list(chain.from_iterable(graph.get_edgelist()))
    source = Graph(nodes, ends, "arcs" if graph.is_directed() else "edges")
    source.attributes = {
        name: dict(zip(nodes, column, strict=True)) for name, column in columns.items()
    }
    for name in graph.es.attributes():
        source.edge_attributes[printed(name)] = [*map(to_text, graph.es[name])]
    return source.clean_nodes(request).read("graph", request)


def read_pairs(edges: Any, nodes: Iterable[Node] | None, request: Request) -> Found:
    """Pairs, or triples with a weight or attributes. If `nodes` are given, there are no others."""
    # The edges of a directed graph of networkx are an `OutEdgeView` or the like.
    is_directed = re.fullmatch(r"(In|Out)\w*Edge\w*View", type(edges).__name__) is not None
    # A view of networkx's edges is a mapping. In a multigraph its items end in a key.
    if isinstance(edges, Mapping) and hasattr(edges, "data") and callable(edges.data):
        edges = edges.data()
    if isinstance(edges, (str, Mapping)) or not isinstance(edges, Iterable):
        raise wrong_type("edges", "a list of pairs", edges)
    indices = index_nodes(() if nodes is None else nodes, "nodes")
    takes_weights = not request.keys().isdisjoint(("weight", "weighted", "exact_min_weight"))
    ends: list[int] = []
    records: list[Mapping[Any, Any]] = []
    if str(getattr(edges, "dtype", "")) == "float32" and getattr(edges, "ndim", 0) == 2:
        edges = [*map(to_values, edges)]
    for row, edge in enumerate(edges.tolist() if hasattr(edges, "tolist") else edges):
        is_sized = hasattr(edge, "__len__") and not isinstance(edge, (str, Mapping))
        items = [*(edge.tolist() if hasattr(edge, "tolist") else edge)] if is_sized else []
        is_record = len(items) == 3 and isinstance(items[2], Mapping)
        if len(items) not in (2, 2 + (takes_weights or is_record)):
            raise wrong_type(f"edge {row}", "a pair of players, or with weighted= a triple", edge)
        records.append(
            items[2]
            if is_record
            else {request.get("weight", "weight"): items[2]}
            if items[2:]
            else {}
        )
        for end in items[:2]:
            if not isinstance(end, Hashable):
                raise wrong_type(f"each end of edge {row}", "hashable", end)
            if nodes is not None and end not in indices:
                raise ValueError(f"edge {row} ends at {end!r}, who is not among the players")
            ends.append(indices.setdefault(end, len(indices)))
    kind = "arcs" if is_directed or request.get("directed") else "edges"
    source = Graph(list(indices), ends, kind, _to_columns(records, {}))
    return (source if nodes is not None else source.clean_nodes(request)).read("edges", request)


def _to_columns(
    records: Sequence[Mapping[Any, Any]], defaults: Mapping[Any, Any]
) -> dict[str, Texts]:
    """The attributes of the edges, each of which has one of the `records`."""
    return {
        printed(name): [to_text(record.get(name, defaults.get(name))) for record in records]
        for name in dict.fromkeys(chain(defaults, chain.from_iterable(records)))
    }


def to_text(value: object) -> str | None:
    """The value of an edge as a file would have it. A float is its shortest decimal."""
    if type(value) in (float, str):
        return printed(value)
    if is_missing(value):
        return None
    is_number = isinstance(value, (numbers.Real, Decimal, str)) or is_truth(value)
    return _numbers.text(value, "a weight") if is_number else type(value).__name__
