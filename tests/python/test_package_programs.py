"""Node classes written in Python, on the real engines."""

import enum
from typing import Annotated

import congestsim as cs
import networkx as nx
import pytest


class Ping(cs.Message):
    value: Annotated[int, cs.Bits(9)]


def one_round(action, *kinds, base=cs.RoundProgram, **members):
    """An algorithm in which node 0 acts once, and every node then halts."""

    def turn(self, node):
        if node.id == 0:
            action(node)
        node.halt()

    methods = {"on_round": turn, "on_wake": turn, "on_message": lambda *_: None, "check": lambda *_: None}
    return type("Once", (base,), {"messages": kinds or [Ping], **methods, **members})


class Colour(enum.IntEnum):
    RED = 1
    BLUE = 2


class Pair(cs.Message):
    first: cs.Id
    heavy: bool


class Everything(cs.Message):
    weight: cs.Weight
    level: cs.Level
    count: cs.Count
    wide: Annotated[int, cs.Bits(64)]
    scaled: Annotated[int, cs.Bits(lambda widths: 3 * widths.id_bits)]
    colour: Annotated[Colour, cs.Bits(2)] | None
    edge: cs.Edge | None
    pairs: list[Pair]


@pytest.mark.parametrize(
    "sent",
    [
        Everything(-8, 1, 2, 2**64 - 1, 7, Colour.BLUE, cs.Edge(-5, 0, 1), [Pair(1, True), Pair(0, False)]),
        Everything(7, 0, 0, 0, 0, None, None, []),
    ],
)
def test_every_kind_of_field_arrives_and_is_charged(sent):
    arrived = []

    class Carry(cs.RoundProgram):
        messages = [Ping, Everything]

        def on_round(self, node):
            arrived.extend(node.received(Everything) + node.received(Ping))
            if node.round == 2:
                node.add_tree_edge(1 - node.id)
                node.halt()
            elif node.id == 0:
                node.send(1, sent)

    result = cs.run(Carry, nx.Graph([(0, 1, {"weight": -8})]), bandwidth="unlimited")
    assert arrived == [(0, sent)] and arrived[0][1] is not sent
    assert result.bits == 1 + 4 + 1 + 2 + 64 + 3 + (1 + 2) + (1 + 1 + 1 + 4) + 2 + 2 * len(sent.pairs)


@pytest.mark.parametrize("base", [cs.RoundProgram, cs.AsyncProgram])
def test_the_budget_holds_to_the_bit(base):
    program = one_round(lambda node: node.send(1, Ping(3)), base=base)
    assert cs.run(program, n=2, bandwidth=10).bits == 10
    with pytest.raises(cs.ModelViolation, match="link 0 -> 1 .* 10 bits.* budget is 9"):
        cs.run(program, n=2, bandwidth=9)


def test_a_round_sums_its_messages_and_can_be_split():
    program = one_round(lambda node: node.multicast([1, 1, 1, 0], Ping(3)))
    with pytest.raises(cs.ModelViolation, match="3 Ping of 10 bits"):
        cs.run(program, n=2, bandwidth=29)
    split = cs.run(program, n=2, bandwidth=10, overflow="split")
    assert (split.rounds, split.messages) == (3, 3)


def test_a_clique_has_links_where_the_graph_has_no_edge():
    assert cs.run(one_round(lambda node: node.broadcast(Ping(0)), model="clique"), "path", n=5).messages == 4
    assert cs.run(one_round(lambda node: node.broadcast(Ping(0))), "path", n=5).messages == 1


def swallow_violation(node):
    try:
        node.send(2, Ping(0))
    except cs.ModelViolation:
        pass


@pytest.mark.parametrize("base", [cs.RoundProgram, cs.AsyncProgram])
@pytest.mark.parametrize(
    ("action", "words"),
    [
        (lambda node: node.send(1, Ping(512)), "512 does not fit in the 9-bit field 'value'"),
        (lambda node: node.send(1, Ping(-1)), "-1 does not fit"),
        (lambda node: node.send(1, Ping(2**64)), "does not fit"),
        (lambda node: node.send(2, Ping(0)), "no link"),
        (lambda node: node.send(-1, Ping(0)), "-1 is not a node id"),
        (lambda node: node.send(1, Pair(0, True)), "Pair is not in"),
        (lambda node: node.send(1, "hello"), "str is not in"),
        (lambda node: node.add_tree_edge(2), "no edge to node 2"),
        (lambda node: node.output("mean", 0.5), "0.5 is not a 64-bit integer"),
        (swallow_violation, "no link"),
    ],
)
def test_violations_name_the_node(base, action, words):
    with pytest.raises(cs.ModelViolation, match=f"(round 1|time 0), node 0: .*{words}"):
        cs.run(one_round(action, base=base), "path", n=3)


def test_a_bug_in_a_program_keeps_its_traceback():
    with pytest.raises(cs.RunFailure, match="round 1, node 0: ZeroDivisionError") as caught:
        cs.run(one_round(lambda node: 1 // node.id), n=2)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)
    with pytest.raises(cs.RunFailure, match="'value' holds an integer, not 1.5"):
        cs.run(one_round(lambda node: node.send(1, Ping(1.5))), n=2)
    with pytest.raises(KeyError):
        cs.run(one_round(id, check=lambda *_: {}["typo"]), n=2)


def test_a_node_is_of_no_use_after_its_turn():
    kept = []
    cs.run(one_round(kept.append), n=2)
    with pytest.raises(cs.ModelViolation, match="only during the call"):
        kept[0].send(1, Ping(0))


class Unsized(cs.Message):
    value: int


class ListFirst(cs.Message):
    ids: list[cs.Id]
    flag: bool


@pytest.mark.parametrize(
    ("program", "error", "words"),
    [
        (one_round(id, Unsized), cs.InputError, "Unsized: the field 'value' has no width"),
        (one_round(id, ListFirst), cs.InputError, "one list, as its last field"),
        (one_round(id, int), cs.InputError, "not a subclass of Message"),
        (one_round(id, messages=None), cs.InputError, "needs `messages`"),
        (one_round(id, model="async"), cs.InputError, "'congest' or 'clique'"),
        (one_round(id, check=lambda *_: True), cs.InputError, "check must return None"),
        (one_round(id, children=[]), cs.ModelViolation, "children is one list that all nodes would share"),
        (cs.AsyncProgram, cs.InputError, "lacks on_message and on_wake"),
    ],
)
def test_faulty_definitions_are_explained(program, error, words):
    with pytest.raises(error, match=words):
        cs.run(program, n=2)


def test_stalls_bounds_and_checks_fail_a_run():
    with pytest.raises(cs.RunFailure, match="stalled.*\n.*awaiting a miracle"):
        cs.run(one_round(id, on_round=lambda self, node: node.sleep("a miracle")), n=2)
    silent = one_round(
        lambda node: node.send(1, Ping(0)),
        bounds=lambda report: [cs.Bound("talk", "0", 0, report["messages"])],
    )
    with pytest.raises(cs.RunFailure, match="talk"):
        cs.run(silent, n=2)
    with pytest.raises(cs.RunFailure, match="no good"):
        cs.run(one_round(id, check=lambda *_: "no good"), n=2)


class Offer(cs.Message):
    edge: cs.Edge


class Boruvka(cs.RoundProgram):
    """Each node broadcasts its lightest outgoing edge. With no check of its own, it must find the MST."""

    model = "clique"
    messages = [Offer]

    def __init__(self):
        self.tree, self.own = set(), []

    def on_round(self, node):
        offers = self.own + [offer.edge for _, offer in node.received(Offer)]
        if node.round == 1:
            self.cluster = list(range(node.n))
        elif not offers:
            node.output_tree(self.tree)
            return node.halt()
        best = {}
        for edge in sorted(offers, reverse=True):
            best[self.cluster[edge.low]] = best[self.cluster[edge.high]] = edge
        for edge in sorted(best.values()):
            self.tree.add(edge)
            old, new = self.cluster[edge.high], self.cluster[edge.low]
            self.cluster = [new if cluster == old else cluster for cluster in self.cluster]
        node.label_phase(node.round)
        node.label_cluster(self.cluster[node.id])
        leaving = [node.edge_to(v) for v in node.edges if self.cluster[v] != self.cluster[node.id]]
        self.own = sorted(leaving)[:1]
        for edge in self.own:
            node.broadcast(Offer(edge))
            node.note("offer", weight=edge.weight)


def test_an_mst_in_python_is_verified_like_any_other():
    result = cs.run(Boruvka, "euclidean", n=30)
    assert result.tree == cs.run("logn", "euclidean", n=30).tree
    assert result.report["events"] == [{"name": "offer", "count": result.messages // 29}]

    class Lazy(Boruvka):
        def on_round(self, node):
            node.output_tree([])
            node.halt()

    with pytest.raises(cs.RunFailure, match="lacks the edge"):
        cs.run(Lazy, n=5)


def test_a_message_that_is_put_off_comes_back():
    class InOrder(cs.AsyncProgram):
        messages = [Ping]
        next = 0

        def on_wake(self, node):
            for value in (2, 1, 0):
                node.broadcast(Ping(value))

        def on_message(self, node, sender, ping):
            if ping.value != self.next:
                return node.put_off()
            self.next += 1
            if self.next == 3:
                node.add_tree_edge(sender)
                node.halt()

    assert cs.run(InOrder, n=2).report["message_types"][0]["put_off"] == 4


class InOrderByKey(cs.AsyncProgram):
    messages = [Ping]
    next = 0

    def on_wake(self, node):
        for value in (3, 2, 1, 0):
            node.broadcast(Ping(value))

    def on_message(self, node, sender, ping):
        if ping.value != self.next:
            return node.put_off_until(ping.value, "it is early", key=ping.value)
        self.next += 1
        way = node.parameter("way", 0)
        if way == 0:
            node.release(self.next)
        elif way == 1:
            node.release_all()
        if self.next == 4:
            node.add_tree_edge(sender)
            node.halt()


@pytest.mark.parametrize("way", [0, 1])
def test_a_message_comes_back_when_its_key_is_released(tmp_path, way):
    result = cs.run(InOrderByKey, n=2, params={"way": way}, trace=tmp_path / "run.jsonl")
    assert result.report["message_types"][0]["put_off"] == 6
    assert cs.audit(tmp_path / "run.jsonl", InOrderByKey)["passed"]


def test_a_key_that_is_released_too_late_stalls_a_run_and_is_named_by_a_search():
    with pytest.raises(cs.RunFailure, match="stalled"):
        cs.run(InOrderByKey, n=2, params={"way": 2})
    assert "until the key 1, but acts on it" in str(cs.explore(InOrderByKey, n=2, params={"way": 2}))
