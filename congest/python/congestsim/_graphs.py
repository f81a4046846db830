"""A graph as the engines hold it, with the way back to the user's labels and numbers."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _core
from ._errors import InputError
from ._options import whole_number

if TYPE_CHECKING:
    import networkx

Number = int | float | Decimal
LabelledEdge = tuple[Hashable, Hashable, Number]
Inputs = Mapping[str, Mapping[Any, int]]
"""For each name, the value by node label."""


def _input_value(name: str, value: object) -> int:
    return whole_number(
        f"the input {name!r}", int(value) if isinstance(value, bool) else value, -(2**63), 2**63
    )


class Graph:
    """An immutable, simple, undirected, weighted graph, from `generate` or `load`."""

    def __init__(
        self,
        core: _core.Graph,
        labels: Sequence[Hashable] | None = None,
        fraction: type[float] | type[Decimal] | None = None,
    ) -> None:
        self._core = core
        self._labels = labels
        # The type of weights that are not whole, where the source settles it.
        self._fraction = fraction
        self._facts = core.facts()
        self._file: str | None = None

    @property
    def node_count(self) -> int:
        return self._facts["nodes"]

    @property
    def edge_count(self) -> int:
        return self._facts["edges"]

    @cached_property
    def labels(self) -> Sequence[Hashable]:
        """The user's name for each node, in order of id. A file's names are ints if all are plain numbers."""
        if self._labels is not None:
            return self._labels
        names = self._core.labels()
        if all(name.isdecimal() and len(name) < 100 and str(int(name)) == name for name in names):
            return tuple(map(int, names)) or range(self.node_count)
        return tuple(names)

    def edges_of(self, node: int) -> dict[int, int]:
        """What the node with this id sees: the integer weight of the edge to each neighbour's id."""
        return self._core.row(self._id(node))

    def input(self, node: int, name: str) -> int:
        """What the node with this id gets from `node.input(name)`."""
        return self._core.input(self._id(node), name)

    @cached_property
    def diameter(self) -> int:
        """The most edges on any shortest path within a component."""
        return self._core.diameter()

    def with_inputs(self, inputs: Inputs) -> Graph:
        """A copy with these inputs too, as in `{"source": {label: 1}}`."""
        if not isinstance(inputs, Mapping) or not all(
            isinstance(name, str) and isinstance(values, Mapping) for name, values in inputs.items()
        ):
            raise InputError("inputs are a dict of dicts, from a name and a node's label to an integer")
        by_id = {
            name: {
                self._id_of(label, f"the input {name!r}"): _input_value(name, value)
                for label, value in values.items()
            }
            for name, values in inputs.items()
        }
        return self._copy(self._core.with_inputs(by_id), self._labels)

    def with_shuffled_ids(self, seed: int = 1) -> Graph:
        """A copy whose ids are dealt at random. Each node keeps its label, inputs and edges."""
        core = self._core.with_shuffled_ids(whole_number("seed", seed))
        labels = dict(zip(_core.dealt_ids(self.node_count, seed), self.labels, strict=True))
        return self._copy(core, tuple(labels[node] for node in range(self.node_count)))

    def to_networkx(self) -> networkx.Graph:
        """The whole graph, with the user's labels, and each edge's number as its `weight`."""
        return self._networkx(self._labelled(self._edges()))

    def __repr__(self) -> str:
        return f"<Graph of {self.node_count:,} nodes and {self.edge_count:,} edges>"

    def _copy(self, core: _core.Graph, labels: Sequence[Hashable] | None) -> Graph:
        graph = Graph(core, labels, self._fraction)
        graph._file = self._file
        return graph

    def _id(self, node: int) -> int:
        if not 0 <= node < self.node_count:
            raise IndexError(f"ids run from 0 to {self.node_count - 1}, so there is no node {node}")
        return node

    @cached_property
    def _ids(self) -> dict[Hashable, int]:
        return {label: node for node, label in enumerate(self.labels)}

    def _id_of(self, label: Hashable, user: str) -> int:
        if label not in self._ids:
            raise InputError(f"{user} names {label!r}, which is not a node of the graph")
        return self._ids[label]

    def _edges(self) -> Iterator[tuple[int, int, int]]:
        for low in range(self.node_count):
            yield from ((weight, low, high) for high, weight in self._core.row(low).items() if low < high)

    @cached_property
    def _number(self) -> Callable[[str], Number]:
        """One type for all weights, so that they can be added: the plainest that loses no digit."""
        if self._facts["decimals"] == 0 and not self._facts["floating"]:
            return int
        if self._fraction is not None:
            return self._fraction
        if self._facts["floating"]:
            return float
        # A float holds any 15 digits, and longer numbers only if they were floats to begin with.
        long = (self._core.weight_text(weight) for weight, _, _ in self._edges() if abs(weight) >= 10**15)
        return float if all(Decimal(repr(float(text))) == Decimal(text) for text in long) else Decimal

    def _labelled(self, edges: Iterable[tuple[int, int, int]]) -> Iterator[LabelledEdge]:
        for weight, low, high in edges:
            yield self.labels[low], self.labels[high], self._number(self._core.weight_text(weight))

    def _networkx(self, edges: Iterable[LabelledEdge]) -> networkx.Graph:
        import networkx

        graph = networkx.Graph()
        graph.add_nodes_from(self.labels)
        graph.add_weighted_edges_from(edges)
        return graph
