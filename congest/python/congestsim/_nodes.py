"""All that a node program can see and do. It mirrors include/congest/node.hpp."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from . import _core
from ._messages import Edge, Layout, Message, Widths, node_id, within

AnyMessage = TypeVar("AnyMessage", bound=Message)

_NEVER = _UNLIMITED = 2**64 - 1


def _timer_key(value: int) -> int:
    return within(value, "a timer's key, which is a whole number below 2^32")


def _wait_key(value: int) -> int:
    return within(value, "a key to wait for, which is a whole number below 2^64", end=2**64)


def _word(value: object) -> int:
    return within(value, "a 64-bit integer", -(2**63), 2**63)


def _words(values: dict[str, int]) -> dict[str, int]:
    return {name: _word(value) for name, value in values.items()}


def _require_numpy() -> None:
    """Where it is lacking, as in the playground, so may be the module that uses it."""
    try:
        import numpy  # noqa: F401
    except ModuleNotFoundError:
        raise ImportError("send_each and received_arrays need NumPy, which this Python lacks") from None


def _noting_change(name: str) -> Callable[..., Any]:
    def change(self: WatchedDict, /, *args: object, **kwargs: object) -> Any:
        self.unchanged = False
        return getattr(dict, name)(self, *args, **kwargs)

    return change


class WatchedDict(dict[int, int]):
    """Tells the binding whether it can give a node the same `edges` again."""

    unchanged = True
    __setitem__, __delitem__, __ior__ = map(_noting_change, ["__setitem__", "__delitem__", "__ior__"])
    pop, popitem, clear = map(_noting_change, ["pop", "popitem", "clear"])
    update, setdefault = map(_noting_change, ["update", "setdefault"])

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Node:
    """One node, for the length of one call, which for `run` is its whole life."""

    __slots__ = ("_layouts", "_turn")

    def __init__(self, turn: _core.Turn, layouts: Sequence[Layout]) -> None:
        self._turn = turn
        self._layouts = layouts

    # What the node knows from the start.

    @property
    def id(self) -> int:
        """Raises `ModelViolation` if nodes are anonymous."""
        return self._turn.id()

    @property
    def knowledge(self) -> str:
        """Unless this is "ids", a neighbour is named by a port number wherever its id would stand."""
        return self._turn.knowledge()

    @property
    def n(self) -> int:
        return self._turn.n()

    @property
    def widths(self) -> Widths:
        return Widths(*self._turn.sizes()[:3])

    @property
    def bandwidth_bits(self) -> int | None:
        """The budget of a link, or None if it is unlimited."""
        bits = self._turn.sizes()[3]
        return None if bits == _UNLIMITED else bits

    @property
    def node_bandwidth_bits(self) -> int | None:
        """The budget for all that a node sends in a round, and for all that it receives, or None."""
        bits = self._turn.node_bandwidth_bits()
        return None if bits == _UNLIMITED else bits

    @property
    def shared_seed(self) -> int:
        """The same at every node, and independent of the graph, the delays and the private seeds."""
        return self._turn.shared_seed()

    @property
    def private_seed(self) -> int:
        """This node's own seed, for `random.Random`."""
        return self._turn.private_seed()

    @property
    def degree(self) -> int:
        return self._turn.degree()

    @property
    def edges(self) -> dict[int, int]:
        """The weight of the edge to each neighbour, in order of neighbour id."""
        return self._turn.edges()

    def input(self, name: str) -> int:
        """This node's value of one of the graph's inputs, or 0 if it was given none."""
        return self._turn.input(name)

    def parameter(self, name: str, default: int) -> int:
        """The run's value of one of its `params`, or `default` if it was not given."""
        return self._turn.parameter(name, _word(default))

    def edge_to(self, neighbour: int) -> Edge:
        own_end = 0 if self.knowledge == "anonymous" else self.id
        return Edge.between(own_end, neighbour, self._turn.weight_to(node_id(neighbour)))

    def bits_of(self, kind: type[Message]) -> int:
        """What a message of this type costs, apart from the items of a list."""
        return self._turn.bits_of(self._turn.tag_of(kind))

    # Sending. Each copy is charged to its link; a message to oneself is free.

    def send(self, to: int, message: Message) -> None:
        self._turn.send(to, message)

    def multicast(self, to: Iterable[int], message: Message) -> None:
        self._turn.multicast(to, message)

    def broadcast(self, message: Message) -> None:
        """Sends on every link of this node."""
        self._turn.broadcast(message)

    def send_each(self, kind: type[Message], to: Any = None, /, **fields: Any) -> None:
        """Sends a message to each entry of the array `to`, with that entry of each field's array.

        A single value stands for all messages.
        """
        _require_numpy()
        from ._arrays import send_each

        tag = self._turn.tag_of(kind)
        send_each(self._turn, tag, self._layouts[tag], to, fields)

    # Results.

    def add_tree_edge(self, neighbour: int) -> None:
        """In `congest` and `async`, both ends of each tree edge say so."""
        self._turn.add_tree_edge(node_id(neighbour))

    def remove_tree_edge(self, neighbour: int) -> None:
        """Takes that back. The edge may be down by now, and need not have been added."""
        self._turn.remove_tree_edge(node_id(neighbour))

    def output_tree(self, tree: Iterable[Edge]) -> None:
        """In `clique`, every node gives the whole tree."""
        self._turn.output_tree([(_word(weight), node_id(low), node_id(high)) for weight, low, high in tree])

    def output(self, name: str, value: int | Iterable[int]) -> None:
        """Any other result, for the algorithm's own check: an integer or a list of them."""
        if (
            not isinstance(value, Iterable)
            or isinstance(value, str | Mapping)
            or getattr(value, "ndim", 1) == 0
        ):
            self._turn.output(name, _word(value))
        else:
            self._turn.output_list(name, [_word(item) for item in value])

    def halt(self) -> None:
        """The node never runs again. A run ends when all nodes have halted."""
        self._turn.halt()

    @property
    def stable(self) -> int:
        """The one integer that survives a crash, as in `node.stable += 1`. It starts at 0."""
        return self._turn.stable()

    @stable.setter
    def stable(self, value: int) -> None:
        self._turn.set_stable(_word(value))

    # Labels for reports. They are write-only, so they cannot carry information between nodes.

    def label_phase(self, phase: int) -> None:
        self._turn.label_phase(within(phase, "a phase"))

    def label_step(self, step: str) -> None:
        self._turn.label_step(step)

    def label_cluster(self, cluster: int) -> None:
        self._turn.label_cluster(node_id(cluster))

    def label_role(self, role: str) -> None:
        self._turn.label_role(role)

    def label_awaiting(self, what: str) -> None:
        """What to tell the user if the run stalls now."""
        self._turn.label_awaiting(what)

    def note(self, what: str, /, **values: int) -> None:
        """Counts an event in the report. The values go to the viewer."""
        self._turn.note(what, _words(values))

    def remark(self, what: str, /, **values: int) -> None:
        """A note for the viewer alone, which no report counts."""
        self._turn.remark(what, _words(values))


class RoundNode(Node):
    """A node of the `clique` or `congest` model."""

    __slots__ = ()

    @property
    def round(self) -> int:
        """Rounds count from 1. What is sent in one round is received in the next."""
        return self._turn.round()

    def received(self, kind: type[AnyMessage]) -> list[tuple[int, AnyMessage]]:
        """Each (sender, message) of this type, in order of sender. What is not read this round is lost."""
        return self._turn.received(kind)

    def received_arrays(self, kind: type[Message]) -> dict[str, Any]:
        """The same messages as a NumPy array for each field, with the senders under "from"."""
        _require_numpy()
        from ._arrays import received_arrays

        tag = self._turn.tag_of(kind)
        return received_arrays(self._turn, tag, self._layouts[tag])

    def sleep(self, awaiting: str = "") -> None:
        """A node runs in every round unless it sleeps. A message always wakes it."""
        self._turn.sleep_until(_NEVER, awaiting)

    def sleep_until(self, round: int, awaiting: str = "") -> None:
        self._turn.sleep_until(within(round, "a round", end=_NEVER), awaiting)


class AsyncNode(Node):
    """A node of the `async` model."""

    __slots__ = ()

    @property
    def woken_by(self) -> int | None:
        """In `on_wake`: the sender of the message that is about to be handled, if one woke the node."""
        return self._turn.woken_by()

    @property
    def clock(self) -> int:
        """In ticks, for measuring round trips. Clocks of different nodes are not comparable."""
        return self._turn.clock()

    def set_timer(self, key: int, ticks: int) -> None:
        """Calls `on_timer(node, key)` after so many ticks. It replaces a timer with the same key."""
        self._turn.set_timer(_timer_key(key), within(ticks, "a number of ticks", end=2**62))

    def cancel_timer(self, key: int) -> None:
        """Does nothing if there is no such timer."""
        self._turn.cancel_timer(_timer_key(key))

    def put_off(self, why: str = "", **values: int) -> None:
        """Keeps the message being handled for later. It is offered again after each one that is handled.

        For the viewer, `why` completes "It puts the message off, because".
        """
        self._turn.put_off(why, _words(values), None)

    def put_off_until(self, key: int, /, why: str = "", **values: int) -> None:
        """Like `put_off`, but a run skips its offers until `key` is released or an edge changes.

        The handler must do nothing else in those offers. An audit makes them, and so checks that.
        """
        self._turn.put_off(why, _words(values), _wait_key(key))

    def release(self, key: int) -> None:
        """The messages that wait for `key` are offered again. Too early does no harm."""
        self._turn.release(_wait_key(key))

    def release_all(self) -> None:
        """Releases every key."""
        self._turn.release_all()
