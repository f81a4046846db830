"""The messages and dicts that the binding makes for a node are as Python itself would make them."""

import copy
import dataclasses
import pickle

import congestsim as cs
import pytest
from test_package_programs import Ping, one_round


def arrival(message):
    got = []

    def on_message(self, node, sender, arrived):
        got.append(arrived)

    members = {"base": cs.AsyncProgram, "on_message": on_message, "halts": False}
    cs.run(one_round(id, type(message), on_wake=lambda self, node: node.broadcast(message), **members), n=2)
    return got[0]


class Plain(cs.Message):
    flag: bool
    value: cs.Count = dataclasses.field(default=0, kw_only=True)


class Checked(Plain):
    def __post_init__(self):
        object.__setattr__(self, "twice", 2 * self.value)


class OwnInit(Plain):
    def __init__(self, flag, value):
        vars(self).update(flag=flag, value=value, twice=2 * value)


class OwnNew(Plain):
    def __new__(cls, flag, value):
        made = super().__new__(cls)
        vars(made)["twice"] = 2 * value
        return made


class Doubling(type):
    def __call__(cls, flag, value):
        made = super().__call__(flag, value=value)
        vars(made)["twice"] = 2 * value
        return made


class OwnCall(Plain, metaclass=Doubling):
    pass


class Replaced(Plain):
    pass


Replaced.__init__ = OwnInit.__init__


@pytest.mark.parametrize("kind", [Checked, OwnInit, OwnNew, OwnCall, Replaced])
def test_a_class_that_has_code_of_its_own_runs_it_at_the_receiver(kind):
    assert vars(arrival(kind(1, value=2))) == {"flag": True, "value": 2, "twice": 4}


def test_a_plain_message_arrives_as_if_its_class_had_been_called():
    got = arrival(Plain(1, value=True))
    assert pickle.dumps(got) == pickle.dumps(Plain(True, value=1))
    with pytest.raises(dataclasses.FrozenInstanceError):
        got.value = 2


def test_a_message_that_needs_more_than_its_fields_cannot_be_received():
    class Needy(Plain):
        extra: dataclasses.InitVar[int]

    with pytest.raises(cs.RunFailure, match="missing 1 required positional argument: 'extra'"):
        arrival(Needy(True, 5))


def test_a_node_receives_nothing_after_its_turn():
    kept = []
    cs.run(one_round(kept.append), n=2)
    with pytest.raises(cs.ModelViolation, match="only during the call"):
        kept[0].received(Ping)


def often_read(node):
    return [node.edges for _ in range(10)][-1]


CHANGES = ["del e[1]", "e[1] = 0", "e.pop(1)", "e.popitem()", "e.clear()", "e.update({1: 0})"]


@pytest.mark.parametrize("change", [*CHANGES, "e.setdefault(99)", "e |= {1: 0}"])
def test_a_change_to_edges_stays_in_that_dict(change):
    def action(node):
        edges = node.edges
        one, other = often_read(node), node.edges
        exec(change, {"e": one})
        assert one != edges and other == edges
        del one, other
        exec(change, {"e": node.edges})
        assert node.edges == edges

    cs.run(one_round(action), "star", n=20)


def test_edges_that_are_read_often_are_not_built_again():
    def action(node):
        edges = often_read(node)
        assert type(copy.copy(edges)) is type(pickle.loads(pickle.dumps(edges))) is dict
        weight = edges[1]
        del edges
        assert weight > 1000 and node.edges[1] is weight

    cs.run(one_round(action), [(0, leaf, 5000) for leaf in range(1, 20)])


def test_each_node_sees_its_own_edges_as_they_are_now():
    def on_round(self, node):
        assert often_read(node) == {v: node.edge_to(v).weight for v in range(node.n) if v in node.edges}
        assert len(node.edges) == node.degree
        if node.round == 4:
            node.halt()

    edges = [(hub, leaf, hub + leaf) for hub in (0, 1) for leaf in range(2, 22)]
    for options in {}, {"changes": "2 set 0 2 9; 3 down 1 5"}:
        cs.run(one_round(id, on_round=on_round), edges, **options)
