"""One node's program, as congest/binding/node_programs.cpp calls it."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Generator, Mapping
from types import GeneratorType
from typing import Any, NamedTuple

from . import _core
from ._errors import EngineFailure, ModelViolation, is_shortage
from ._messages import Layout
from ._nodes import AsyncNode, RoundNode
from ._own_code import OwnCode
from ._states import copy_of, equal_attributes, fingerprint, shown


class Context(NamedTuple):
    """What the runners of one algorithm share."""

    layouts: list[Layout]
    """By tag."""
    code: OwnCode
    has_state_method: bool


def _method(program: object, name: str) -> Any:
    """The class's, even if the instance has an attribute of that name."""
    member = inspect.getattr_static(type(program), name)
    return member.__get__(program, type(program)) if hasattr(member, "__get__") else member


class Runner:
    """One node's program."""

    def __init__(self, context: Context, program: Any) -> None:
        self.context = context
        self.program = program
        self._fingerprint: object = None

    def _handler(self, name: str) -> Any:
        """A program may put another function in a handler's place. Any other value is only its data."""
        handler = getattr(self.program, name)
        return handler if callable(handler) else _method(self.program, name)

    def _take(self, turn: _core.Turn, action: Callable[[], object]) -> None:
        self._fingerprint = None
        try:
            if type(action()) is GeneratorType:
                raise TypeError("it returned a generator, which nothing runs. Only `run` can use `yield`")
        except (Exception, SystemExit) as error:
            text = self.context.code.remember(error)
            if is_shortage(error):
                node = "a node" if turn.knowledge() == "anonymous" else f"node {turn.id()}"
                raise EngineFailure(4, f"{node}: {text}") from None
            # As the engine's own failure, it gains the round and the node, and `explore` can shrink it.
            turn.fail(isinstance(error, ModelViolation), text)

    def _round_node(self, turn: _core.Turn) -> RoundNode:
        return RoundNode(turn, self.context.layouts)

    def on_round(self, turn: _core.Turn) -> None:
        self._take(turn, lambda: self._handler("on_round")(self._round_node(turn)))

    def on_wake(self, turn: _core.Turn) -> None:
        self._take(turn, lambda: self._handler("on_wake")(AsyncNode(turn, self.context.layouts)))

    def on_message(self, turn: _core.Turn, sender: int) -> None:
        node = AsyncNode(turn, self.context.layouts)
        self._take(turn, lambda: self._handler("on_message")(node, sender, turn.only_message()))

    def on_timer(self, turn: _core.Turn, key: int) -> None:
        self._take(turn, lambda: self._handler("on_timer")(AsyncNode(turn, self.context.layouts), key))

    def on_change(self, turn: _core.Turn, *change: int | None) -> None:
        self._take(turn, lambda: self._handler("on_change")(AsyncNode(turn, self.context.layouts), *change))

    def on_round_change(self, turn: _core.Turn, *change: int | None) -> None:
        self._take(turn, lambda: self._handler("on_change")(self._round_node(turn), *change))

    def _variables(self) -> dict[str, object]:
        """What the viewer shows besides the attributes."""
        return {}

    def state(self) -> dict[str, str]:
        def describe() -> dict[str, str]:
            chosen = _method(self.program, "state")() if self.context.has_state_method else None
            values = chosen if isinstance(chosen, Mapping) else vars(self.program) | self._variables()
            return {name: shown(value) for name, value in values.items()}

        return self.context.code.call("state", describe)

    def clone(self) -> Runner:
        return Runner(self.context, copy_of(self.program))

    def same_state(self, other: Runner) -> bool:
        """When in doubt it says no, since states that are not merged are only searched twice."""
        if equal_attributes(self.program, other.program):
            return True
        for runner in self, other:
            runner._fingerprint = runner._fingerprint or fingerprint(runner.program)
        return self._fingerprint == other._fingerprint


class GeneratorRunner(Runner):
    """For a program with `run`, which keeps one `node` from round to round."""

    node: RoundNode | None = None
    steps: Generator[object, Any, object] | None = None

    def _round_node(self, turn: _core.Turn) -> RoundNode:
        node = self.node = self.node or RoundNode(turn, self.context.layouts)
        node._turn = turn
        return node

    def on_round(self, turn: _core.Turn) -> None:
        self._take(turn, lambda: self._resume(self._round_node(turn)))

    def _resume(self, node: RoundNode) -> None:
        if self.steps is None:
            started = self._handler("run")(node)
            if not isinstance(started, Generator):
                return node.halt()  # Without a `yield`, all of it was the first round.
            self.steps = started
        try:
            yielded = next(self.steps)
        except StopIteration:
            return node.halt()
        if yielded is not None:
            # Raised inside the generator, the error gets the line of the `yield`.
            self.steps.throw(TypeError("`yield` takes no value. To call a sub-protocol, write `yield from`"))

    def _variables(self) -> dict[str, object]:
        frame = getattr(self.steps, "gi_frame", None)
        return {
            name: value
            for name, value in (frame.f_locals.items() if frame else ())
            if value is not self.node and value is not self.program
        }
