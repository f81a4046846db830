"""What a teacher sets, for `congestsim mark`."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from ._errors import InputError
from ._graphs import Graph
from ._inputs import GraphSource, for_run
from ._options import Options, check_suits_model, complete, positive_number
from ._programs import Check

Limit = float | Callable[[Graph], float] | None


class Case(NamedTuple):
    name: str
    graph: Graph
    limits: dict[str, float]
    """By the name of the count: rounds, messages or bits."""


@dataclasses.dataclass(frozen=True, kw_only=True)
class Assignment:
    """A teacher's file keeps one in a variable. A limit is a number, or a function of the graph."""

    graphs: Mapping[str, GraphSource] | Sequence[GraphSource]
    """One case each, with its inputs. A dict names the cases, and a list numbers them from 1."""
    model: Literal["congest", "clique", "async"] = "congest"
    check: Check | None = None
    """Without one, the result must be the minimum spanning tree."""
    max_rounds: Limit = None
    """Rounds are counted until the last node halts."""
    max_messages: Limit = None
    max_bits: Limit = None
    time_limit: float = 10
    """In seconds, for each case."""
    memory_limit: float = 2000
    """In megabytes."""
    options: Options = dataclasses.field(default_factory=Options)
    """As for `run`, such as `seed`, `ids` or `bandwidth`."""

    def __post_init__(self) -> None:
        if self.model not in ("congest", "clique", "async"):
            raise InputError(f"the model is 'congest', 'clique' or 'async', not {self.model!r}")
        if self.model == "async" and self.max_rounds is not None:
            raise InputError("max_rounds does not apply to the async model")
        if not isinstance(self.graphs, Mapping | list | tuple) or not self.graphs:
            raise InputError("graphs is a list or a dict, with at least one graph")
        if not (self.check is None or callable(self.check)):
            raise InputError(f"check is a function of the graph and the outputs, not {self.check!r}")
        positive_number("time_limit", self.time_limit)
        positive_number("memory_limit", self.memory_limit)
        complete(self.options)
        check_suits_model(self.options, {"the assignment": self.model})

    def _cases(self) -> list[Case]:
        named: Any = self.graphs.items() if isinstance(self.graphs, Mapping) else enumerate(self.graphs, 1)
        graphs = {str(name): for_run(one, None, None, None, complete(self.options)) for name, one in named}
        return [Case(name, graph, self._limits(graph)) for name, graph in graphs.items()]

    def _limits(self, graph: Graph) -> dict[str, float]:
        given = {"rounds": self.max_rounds, "messages": self.max_messages, "bits": self.max_bits}
        values = {
            name: limit(graph) if callable(limit) else limit
            for name, limit in given.items()
            if limit is not None
        }
        return {
            name: 0 if value == 0 else positive_number(f"max_{name}", value) for name, value in values.items()
        }
