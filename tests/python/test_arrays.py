"""`send_each` and `received_arrays` do what loops of `send` and `received` do."""

import dataclasses
import subprocess
import sys
from typing import Annotated

import congestsim as cs
import numpy as np
import pytest
from congestsim import protocols
from test_package_programs import Colour, Everything, Pair, Ping, one_round


class Mixed(cs.Message):
    weight: cs.Weight
    flag: bool
    word: Annotated[int, cs.Bits(64)]
    edge: cs.Edge
    maybe: Pair | None
    colour: Annotated[Colour, cs.Bits(2)] = Colour.BLUE


def mixed(to, weight):
    return Mixed(
        weight, to % 2 == 0, 2**64 - 1 - to, cs.Edge(weight, 0, to), Pair(to, True) if to % 3 else None
    )


class Looped(cs.RoundProgram):
    name = "talk"
    messages = [Ping, Mixed]
    check = staticmethod(lambda *_: None)

    def talk(self, node):
        for to, weight in reversed(node.edges.items()):
            node.send(to, mixed(to, weight))
        for to in [*node.edges] * 2:
            node.send(to, Ping(node.degree))

    def heard(self, node):
        return [
            number
            for sender, got in node.received(Mixed)
            for number in (
                sender,
                got.weight,
                got.word >> 1,
                got.edge.high,
                got.maybe.first if got.maybe else 0,
            )
        ]

    def on_round(self, node):
        node.output(f"heard {node.round}", self.heard(node))
        node.halt() if node.round > 2 else self.talk(node)


class Arrayed(Looped):
    name = "talk"

    def talk(self, node):
        to, weights = np.array([*node.edges.items()], int).reshape(-1, 2)[::-1].T
        node.send_each(
            Mixed,
            to,
            weight=weights,
            flag=to % 2 == 0,
            word=~to.astype(np.uint64),
            edge=cs.Edge(weights, 0, to),
            maybe=Pair(to, True),
            **{"maybe.present": to % 3 != 0},
        )
        node.send_each(Ping, [*node.edges] * 2, value=node.degree)

    def heard(self, node):
        got = node.received_arrays(Mixed)
        halves = (got["word"] >> np.uint64(1)).astype(np.int64)
        return np.array([got["from"], got["weight"], halves, got["edge.high"], got["maybe.first"]]).T.ravel()


def asynchronous(program):
    members = {"name": "talk", "messages": program.messages, "check": program.check, "halts": False}
    members |= {"on_wake": program.talk, "on_message": lambda *_: None}
    return type("Own", (cs.AsyncProgram,), members)


EDGES = [(u, v, (u * v) % 11 - 5) for u in range(7) for v in range(u) if (u + v) % 4]


@pytest.mark.parametrize(
    ("form", "options"),
    [
        (None, {}),
        (None, {"knowledge": "ports"}),
        (None, {"loss": 0.3}),
        (None, {"changes": "2 down 1 0\n2 crash 3\n"}),
        (None, {"synchronizer": "alpha"}),
        (None, {"bandwidth": 40, "overflow": "split"}),
        (asynchronous, {}),
        (asynchronous, {"loss": 0.3, "reliable": True}),
    ],
)
def test_arrays_give_the_report_trace_and_page_of_a_loop(form, options, tmp_path):
    def records(program):
        program, given = form(program) if form else program, {"bandwidth": "unlimited", **options}
        traced = cs.run(program, EDGES, trace=tmp_path / "run.jsonl", **given)
        assert traced.messages > 50
        return (
            cs.run(program, EDGES, **given).report,
            (tmp_path / "run.jsonl").read_text(),
            traced.view().html,
        )

    assert records(Arrayed) == records(Looped)


@pytest.mark.unsanitized
def test_arrays_pass_the_audit_and_mark(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/ann.py").write_text(
        """import congestsim as cs
class Hello(cs.Message):
    weight: cs.Weight
class Own(cs.RoundProgram):
    messages = [Hello]
    def run(self, node):
        node.send_each(Hello, node.edges, weight=node.edges.values())
        yield
        for sender in node.received_arrays(Hello)["from"]:
            node.add_tree_edge(sender)
"""
    )
    (tmp_path / "task.py").write_text(
        "import congestsim as cs\nassignment = cs.Assignment(graphs={'path': cs.generate('path', n=3)})\n"
    )
    command = [sys.executable, "-m", "congestsim", "mark", "task.py", "work", "--out", "-"]
    marks = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert ",true," in marks, marks


class Packet(cs.Message):
    to: cs.Id


def test_arrays_mix_with_route_and_outlast_their_turn():
    class Own(cs.RoundProgram):
        model = "clique"
        messages = [Packet]

        def run(self, node):
            node.send_each(Packet, range(node.n), to=node.id)
            yield
            kept = node.received_arrays(Packet)
            routed = yield from protocols.route(node, map(Packet, kept["to"]), node.n)
            assert routed == [Packet(node.id)] * node.n
            kept["to"] += 1
            node.output("kept", [*kept["from"], *kept["to"]])

    assert cs.run(Own, n=3, check=lambda *_: None).outputs[2] == {"kept": [0, 1, 2, 1, 2, 3]}


def delivered(kind, action):
    """What node 1 gets from node 0, as messages and as arrays."""
    got = []

    def on_round(self, node):
        if (node.round, node.id) == (1, 0):
            action(node)
        if node.round == 2:
            got.append(([message for _, message in node.received(kind)], node.received_arrays(kind)))
            node.halt()

    cs.run(one_round(id, kind, on_round=on_round), n=3, bandwidth="unlimited")
    return got[1]


@pytest.mark.parametrize(
    "make",
    [
        list,
        tuple,
        iter,
        lambda items: np.repeat(items, 2)[::2],
        lambda items: [np.uint64(items[0]), *items[1:]],
    ]
    + [
        lambda items, dtype=dtype: np.array(items, dtype)
        for dtype in [*np.typecodes["AllInteger"], "?", ">i4", "O"]
    ],
)
def test_any_run_of_integers_is_an_array(make):
    messages, _ = delivered(Ping, lambda node: node.send_each(Ping, make([1, 0, 1]), value=make([1, 1, 0])))
    assert messages == [Ping(1), Ping(0)]


def test_a_single_value_stands_for_all_messages():
    assert delivered(Ping, lambda node: node.send_each(Ping, 1, value=[3, 4]))[0] == [Ping(3), Ping(4)]
    assert delivered(Ping, lambda node: node.send_each(Ping, to=1, value=np.int8(3)))[0] == [Ping(3)]
    messages, arrays = delivered(Ping, lambda node: node.send_each(Ping, [], value=[]))
    assert (messages, arrays["from"].shape, arrays["value"].dtype) == ([], (0,), np.int64)


@pytest.mark.parametrize("maybe", [None, Pair(2, True)])
def test_what_was_received_can_be_sent_on(maybe):
    sent = dataclasses.replace(mixed(1, 5), maybe=maybe, colour=Colour.RED)
    messages, arrays = delivered(Mixed, lambda node: node.send_each(Mixed, [1, 1], **vars(sent)))
    assert (messages, arrays.pop("from").tolist()) == ([sent] * 2, [0, 0])
    assert [arrays[name].dtype for name in ("weight", "flag", "word")] == [np.int64, bool, np.uint64]
    assert delivered(Mixed, lambda node: node.send_each(Mixed, 1, **arrays))[0] == [sent] * 2


class Wide(cs.Message):
    value: Annotated[int, cs.Bits(65)]


@pytest.mark.parametrize(
    ("kind", "to", "fields", "words"),
    [
        (Ping, [1, 1], {"value": [1, 512]}, "512 does not fit in the .*field 'value'"),
        (Ping, [1], {"value": np.array([-1], np.int8)}, "-1 does not fit"),
        (Ping, [1], {"value": [2**70]}, f"{2**70} does not fit"),
        (Pair, [1], {"first": 4, "heavy": 0}, "4 does not fit in the 2-bit field 'first' of Pair"),
        (Pair, [1], {"first": 0, "heavy": 2}, "2 does not fit in the 1-bit field 'heavy'"),
        (Mixed, [1], {**vars(mixed(1, 1)), "word": [-1]}, "-1 does not fit in the field 'word'"),
        (Mixed, [1], {**vars(mixed(1, 1)), "weight": [2**64 - 1]}, f"{2**64 - 1} does not fit"),
        (Mixed, [1], {**vars(mixed(1, 1)), "edge": [cs.Edge(1, 0, 1)]}, "'edge' takes one Edge"),
        (Ping, [1], {"value": np.ones(1)}, "'value' holds an integer, not 1.0"),
        (Ping, [1, 1], {"value": [1, None]}, "'value' holds an integer, not None"),
        (Ping, [1, 1], {"value": [1, [2]]}, r"'value' holds an integer, not \[2\]"),
        (Ping, [1], {"value": {1: 2}}, "'value' holds an integer, not {1: 2}"),
        (Ping, [1], {"value": [[1]]}, r"'value' has the shape \(1, 1\)"),
        (Ping, [1, 1], {"value": [1]}, "'value' has 1 entries, but `to` has 2"),
        (Ping, [1], {"valeu": 1}, "Ping has no field 'valeu'. It has value"),
        (Ping, [1], {}, "lacks the field 'value'"),
        (Ping, None, {"value": 1}, "takes the receivers as its second argument"),
        (Ping, [2**32 + 1], {"value": 1}, "4294967297 is not a node id"),
        (Ping, [1.0], {"value": 1}, "1.0 is not a node id"),
        (Ping, [2], {"value": 1}, "no link"),
        (Wide, [1], {"value": 1}, "Wide has a list or a field of over 64 bits.* needs `send`"),
        (Everything, [1], {}, "Everything has a list"),
        (Packet, [1], {"to": 1}, "Packet is not in the program's `messages`"),
    ],
)
def test_bad_arrays_are_refused_with_the_cause(kind, to, fields, words):
    program = one_round(lambda node: node.send_each(kind, to, **fields), Ping, Pair, Mixed, Wide, Everything)
    with pytest.raises(cs.Error, match=f"round 1, node 0: .*{words}"):
        cs.run(program, "path", n=3, bandwidth="unlimited")


def test_a_wide_field_is_not_received_as_an_array():
    with pytest.raises(cs.ModelViolation, match="over 64 bits.* needs `received`"):
        cs.run(one_round(lambda node: node.received_arrays(Wide), Wide), n=2)


def test_without_numpy_only_arrays_fail(monkeypatch):
    monkeypatch.setitem(sys.modules, "numpy", None)
    assert cs.run(one_round(lambda node: node.send(1, Ping(1))), n=2).messages == 1
    with pytest.raises(cs.RunFailure, match="send_each and received_arrays need NumPy"):
        cs.run(one_round(lambda node: node.send_each(Ping, 1, value=1)), n=2)
