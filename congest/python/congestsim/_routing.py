"""Routing in the clique. It mirrors include/congest/route.hpp, and follows the same schedule."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from . import _core
from ._lost_calls import Steps, sub_protocol
from ._messages import Field, Kind, node_id, within
from ._nodes import AnyMessage, RoundNode

_DESTINATION = Field("to", Kind.ID)


class _Packet(NamedTuple):
    """A packet passes up to nine links, so it is made a message again only at its destination."""

    to: int
    tag: int
    values: list[int]


def _schedule(n: int, load: int) -> _core.RouteSchedule:
    return _core.RouteSchedule(within(n, "a number of nodes"), within(load, "a load", end=2**64))


def route_rounds(n: int, load: int) -> int:
    """What `route` takes, whatever the packets are. At load n it is at most 17, and 16 from 30 nodes up."""
    return _schedule(n, load).rounds()


@sub_protocol
def route(node: RoundNode, packets: Iterable[AnyMessage], load: int) -> Steps[list[AnyMessage]]:
    """Takes each packet to the node in its field `to: Id`, and returns those for this node.

    All nodes pass the same `load`: the most packets that any node sends or receives. A link carries one
    packet a round. Until it returns, every message with such a field counts as a packet.
    """
    # A node with no packets of its own relays too, so it cannot take their type from its list.
    places = {
        tag: layout.fields.index(_DESTINATION)
        for tag, layout in enumerate(node._layouts)
        if _DESTINATION in layout.fields
    }

    def packed(message: AnyMessage) -> _Packet:
        tag = node._turn.tag_of(type(message))
        if tag not in places:
            raise TypeError(
                f"route needs packets with a field `to: Id`, which {type(message).__name__} lacks"
            )
        values = node._turn.integers_of(tag, message)
        return _Packet(node_id(values[places[tag]]), tag, values)

    def arrived() -> list[tuple[int, _Packet]]:
        return [
            (sender, _Packet(values[places[tag]], tag, values))
            for sender, tag, values in node._turn.received_integers()
            if tag in places
        ]

    def send(to: int, packet: _Packet) -> None:
        node._turn.send_integers(to, packet.tag, packet.values)

    held = [packed(message) for message in packets]
    schedule = _schedule(node.n, load)
    schedule.check_sent([packet.to for packet in held])
    node._turn.begin_route(load)
    own_id = node.id
    for step in schedule.steps():
        hops = iter(schedule.hops(step, [packet.to for packet in held], own_id))
        leaving, held = held, []
        for turn in range(step.turns):
            for place, to in next(hops, ()):
                send(to, leaving[place])
            yield
            if step.is_relayed():
                for sender, packet in arrived():
                    send(schedule.onward(step, turn, own_id, sender, packet.to), packet)
                yield
            held += [packet for _, packet in arrived()]
    schedule.check_received(len(held))
    return [node._turn.message_of(packet.tag, packet.values) for packet in held]
