"""Presents a user's class to the engines. congest/binding/node_programs.cpp calls what is here."""

from __future__ import annotations

import contextlib
import inspect
import json
import numbers
import os
from collections.abc import (
    Callable,
    Iterable,
    Iterator,
    MutableMapping,
    MutableSequence,
    MutableSet,
    Sequence,
)
from typing import Any

from . import _core
from ._errors import Error, InputError, ModelViolation
from ._graphs import Graph
from ._lost_calls import refuse_lost_calls
from ._messages import Edge, Field, Layout, Message, Widths, message_layout
from ._own_code import OwnCode
from ._programs import AsyncProgram, Bound, Check, CrashedOutput, NodeOutput, Program, RoundProgram
from ._runners import Context, GeneratorRunner, Runner

Algorithm = str | type[RoundProgram] | type[AsyncProgram]
"""The name of a built-in algorithm, or a class of one's own."""


def node_outputs(rows: _core.Outputs) -> list[NodeOutput]:
    """Nodes that share a tree share its list, or the outputs would take n² memory."""
    distinct = {id(tree): tree for _, _, tree, _ in rows if tree is not None}
    trees = {key: [Edge(*edge) for edge in tree] for key, tree in distinct.items()}
    return [
        (NodeOutput if alive else CrashedOutput)(values, neighbours, trees.get(id(tree)))
        for values, neighbours, tree, alive in rows
    ]


def verdict(check: Check, graph: Graph, outputs: list[NodeOutput]) -> str | None:
    problem = check(graph, outputs)
    if not isinstance(problem, str | None):
        raise InputError(f"check must return None, or a sentence on what is wrong, but gave {problem!r}")
    return problem


def _engine_check(check: Check, code: OwnCode) -> Callable[[_core.Graph, _core.Outputs], str | None]:
    return lambda graph, rows: code.call("check", lambda: verdict(check, Graph(graph), node_outputs(rows)))


def _docstring(owner: type) -> str:
    """The first paragraph, unless it is the signature that a dataclass gets for want of one."""
    text = inspect.cleandoc(owner.__doc__ or "").split("\n\n")[0].replace("\n", " ")
    return "" if text.startswith(owner.__name__ + "(") else text


def _refuse_shared_state(program: type[Program]) -> None:
    for owner in program.__mro__:
        for name, value in vars(owner).items():
            mutable = isinstance(value, MutableSequence | MutableSet | MutableMapping)
            if mutable and name != "messages" and not name.startswith("__"):
                raise ModelViolation(
                    f"{owner.__name__}.{name} is one {type(value).__name__} that all nodes would share. "
                    f"Give each node its own: set self.{name} in __init__"
                )


def _message_types(program: type[Program]) -> dict[type[Message], Layout]:
    messages = getattr(program, "messages", None)
    if not isinstance(messages, list | tuple):
        raise InputError(f"{program.__name__} needs `messages`, a list of the Message classes that it sends")
    types: dict[type[Message], Layout] = {}
    for kind in messages:
        if not (isinstance(kind, type) and issubclass(kind, Message)):
            raise InputError(f"{kind!r} in {program.__name__}.messages is not a subclass of Message")
        try:
            types[kind] = message_layout(kind)
        except (InputError, NameError, SyntaxError, TypeError, AttributeError) as error:
            # The others come from evaluating an annotation.
            raise InputError(f"{kind.__name__}: {error}{_defined_at(kind)}") from None
    return types


def _defined_at(owner: Any) -> str:
    try:
        return f" ({os.path.basename(inspect.getfile(owner))}, line {inspect.getsourcelines(owner)[1]})"
    except (OSError, TypeError):
        return ""


def _runner_type(program: type[Program]) -> type[Runner]:
    """Refuses a method that would never get to run its code."""
    is_lockstep = issubclass(program, RoundProgram)
    uses_run = issubclass(program, RoundProgram) and program.on_round is RoundProgram.on_round
    if uses_run and not callable(getattr(program, "run", None)):
        raise InputError(f"{program.__name__} lacks on_round, or a generator named run")
    names = ["run"] if uses_run else ["on_round"] if is_lockstep else ["on_wake", "on_message"]
    handlers = {name: getattr(program, name) for name in names}
    for name, method in handlers.items():
        if inspect.iscoroutinefunction(method) or inspect.isasyncgenfunction(method):
            raise InputError(
                f"{program.__name__}.{name} must be a plain `def`, not `async`{_defined_at(method)}"
            )
        if inspect.isgeneratorfunction(method) and not uses_run:
            raise InputError(
                f"{program.__name__}.{name} uses `yield`, but is called afresh each time"
                + f"{_defined_at(method)}."
                + (" Name it `run`, in which `yield` ends a round" if is_lockstep else "")
            )
    refuse_lost_calls(program, handlers.values())
    return GeneratorRunner if uses_run else Runner


def _accepts(function: Any, arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*[None] * arguments)
    except TypeError:
        return False
    return True


def _has_state_method(program: type[Program]) -> bool:
    """A class may use the name `state` for something else, such as a constant or a property."""
    member: Any = inspect.getattr_static(program, "state")
    if isinstance(member, staticmethod | classmethod):
        return _accepts(program.state, 0)
    is_function = callable(member) and not isinstance(member, type)
    return is_function and member is not Program.state and _accepts(member, 1)


def _static_hook(program: type[Program], name: str, first: str) -> Any:
    """A hook such as `check`, unless the class uses that name for a value or a method of its own."""
    function = getattr(program, name)
    if function is getattr(Program, name) or not callable(function):
        return None
    parameters = list(inspect.signature(function).parameters)
    if parameters[:2] == ["self", first]:
        raise InputError(f"{program.__name__}.{name} takes no `self`. Make it a @staticmethod")
    return None if parameters[:1] == ["self"] else function


def impose_rules(program: type[Program], check: Check | None, bounds: Callable[..., Sequence[Bound]]) -> None:
    """Replaces the class's check and bounds, and leaves those names to whatever it uses them for."""
    program.__rules__ = check, bounds  # type: ignore[attr-defined]


def impose_halting(program: type[Program], halts: bool) -> None:
    program.__halts__ = halts  # type: ignore[attr-defined]


class Definition:
    def __init__(self, program: type[RoundProgram] | type[AsyncProgram], code: OwnCode) -> None:
        if not (isinstance(program, type) and issubclass(program, RoundProgram | AsyncProgram)):
            raise InputError(f"{program!r} is neither a name nor a subclass of RoundProgram or AsyncProgram")
        if inspect.isabstract(program):
            raise InputError(f"{program.__name__} lacks {' and '.join(sorted(program.__abstractmethods__))}")
        _refuse_shared_state(program)
        self.program = program
        self.code = code
        self.runner = _runner_type(program)
        name = vars(program).get("name")
        self.name = name if name and isinstance(name, str) else program.__name__.lower()
        self.model = program.model if issubclass(program, RoundProgram) else "async"
        if issubclass(program, RoundProgram) and self.model not in ("congest", "clique"):
            raise InputError(f"the model of a RoundProgram is 'congest' or 'clique', not {self.model!r}")
        self.summary = _docstring(program).removesuffix(".")
        self.types = _message_types(program)
        self.layouts = list(self.types.values())
        self.context = Context(self.layouts, code, _has_state_method(program))
        self.glossary = {kind.__name__: _docstring(kind) for kind in self.types if _docstring(kind)}
        check, self.own_bounds = getattr(program, "__rules__", None) or (
            _static_hook(program, "check", "graph"),
            _static_hook(program, "bounds", "report"),
        )
        self.halts = getattr(program, "__halts__", getattr(program, "halts", True)) is not False
        self.check = None if check is None else _engine_check(check, code)
        # A submission cannot choose an easier rule for itself.
        is_marked = hasattr(program, "__rules__")
        self.monte_carlo = getattr(program, "monte_carlo", False) is True
        self.needs_ids = reason if isinstance(reason := getattr(program, "needs_ids", ""), str) else ""
        self.outputs_own_edges = not is_marked and getattr(program, "outputs_own_edges", False) is True
        self.own_failure_bound: Any = None if is_marked else _static_hook(program, "failure_bound", "report")

    def formats(self, *sizes: int) -> list[tuple[str, object, object]]:
        def at_widths(fields: list[Field]) -> object:
            return self.code.call("a field's width", lambda: [field.at(Widths(*sizes)) for field in fields])

        return [
            (kind.__name__, at_widths(layout.fields), at_widths(layout.item_fields))
            for kind, layout in self.types.items()
        ]

    def start(self) -> Runner:
        return self.runner(self.context, self.code.call("__init__", self.program))

    def bounds(self, report: str, graph: _core.Graph) -> list[Bound]:
        def stated() -> list[Bound]:
            extra = [] if _accepts(self.own_bounds, 1) else [Graph(graph)]
            return [
                Bound(str(name), str(rule), float(limit), float(count))
                for name, rule, limit, count in self.own_bounds(json.loads(report), *extra)
            ]

        return [] if self.own_bounds is None else self.code.call("bounds", stated)

    def failure_bound(self, report: str) -> float:
        bound = self.code.call("failure_bound", lambda: self.own_failure_bound(json.loads(report)))
        if not isinstance(bound, numbers.Real):
            raise InputError(f"failure_bound gave {bound!r}, which is no probability")
        return float(bound)


def algorithm_list(given: Algorithm | Iterable[Algorithm]) -> list[Algorithm]:
    algorithms = [given] if isinstance(given, str | type) else list(given)
    if not algorithms:
        raise InputError("no algorithm was given")
    return algorithms


@contextlib.contextmanager
def engine_algorithms(
    algorithms: Sequence[Algorithm], check: object = None, *, on_command_line: bool = False
) -> Iterator[list[_core.Algorithm]]:
    """The algorithms as the library takes them. `check` replaces their own, if it is a function.

    An error in a user's class keeps its traceback.
    """
    code = OwnCode(on_command_line)
    chosen = [
        _core.find_algorithm(entry)
        if isinstance(entry, str)
        else _core.define_algorithm(Definition(entry, code))
        for entry in algorithms
    ]
    if callable(check):
        chosen = [_core.with_check(algorithm, _engine_check(check, code)) for algorithm in chosen]
    names = [algorithm.facts()["name"] for algorithm in chosen]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"two of the algorithms are named {name!r}")
    try:
        yield chosen
    except Error as error:
        if code.raised and code.raised[1] in str(error):
            raise error from code.raised[0]
        raise
