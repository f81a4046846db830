"""Port numbers and the synchronizer, through every command that takes them."""

import re

import congestsim as cs
import pytest
from bfs import Bfs
from congestsim import protocols
from leader import Leader

ALPHA = {"synchronizer": "alpha"}


def accept(graph, outputs):
    return None


class Hello(cs.Message):
    sender: cs.Id


class Ping(cs.Message):
    pass


class Spy(cs.RoundProgram):
    """Outputs all that it can read, by any name."""

    messages = [Ping]
    check = staticmethod(accept)

    def run(self, node):
        node.broadcast(Ping())
        yield
        seen = [node.received(Ping), node.edge_to(min(node.edges))]
        for holder in node, node._turn:
            for name in dir(holder):
                if name.startswith("_") or name in ("private_seed", "halt", "sleep"):
                    continue
                try:
                    value = getattr(holder, name)
                    seen.append(value() if callable(value) else value)
                except (cs.ModelViolation, TypeError) as error:
                    seen.append(re.sub("0x[0-9a-fA-F]+", "", str(error)))
        node.output("seen", repr(seen).encode())


class CliqueSpy(Spy):
    model = "clique"


@pytest.mark.parametrize("program", [Spy, CliqueSpy])
def test_nothing_that_a_node_can_read_tells_anonymous_nodes_apart(program):
    def views(knowledge):
        result = cs.run(program, "equal", n=5, knowledge=knowledge)
        return {tuple(row["values"]["seen"]) for row in result.report["outputs"]}

    assert len(views("anonymous")) == 1
    assert len(views("ports")) == 5


def test_a_program_that_counts_on_ids_is_found_out():
    class Presumptuous(cs.RoundProgram):
        messages = [Hello]

        def on_round(self, node):
            node.output("neighbours", list(node.edges))
            node.halt()

        @staticmethod
        def check(graph, outputs):
            known = all(
                list(graph.edges_of(v)) == list(own.values["neighbours"]) for v, own in enumerate(outputs)
            )
            return None if known else "they are not the neighbours"

    assert cs.run(Presumptuous, "ring", n=8).verified
    with pytest.raises(cs.RunFailure, match="they are not the neighbours"):
        cs.run(Presumptuous, "ring", n=8, knowledge="ports")
    with pytest.raises(
        cs.ModelViolation, match="it read its id, but under --knowledge anonymous it has none"
    ):
        cs.run(Leader, "ring", n=8, knowledge="anonymous")


class Census(cs.RoundProgram):
    messages = [protocols.TreeWave]

    def run(self, node):
        tree = yield from protocols.bfs_tree(node)
        for port in [*tree.children, *([] if tree.parent is None else [tree.parent])]:
            node.add_tree_edge(port)


class Coins(cs.AsyncProgram):
    messages = [Hello]
    check = staticmethod(accept)

    def on_wake(self, node):
        self.heard = []
        node.output("clock", node.clock)
        node.broadcast(Hello(node.private_seed % node.n))

    def on_message(self, node, port, hello):
        self.heard += [port, hello.sender]
        node.output("heard", self.heard)
        if len(self.heard) == 2 * node.degree:
            node.halt()


def test_the_tree_protocol_works_on_ports():
    assert cs.run(Census, "path", n=20, knowledge="ports").verified


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        (Coins, {"knowledge": "anonymous", "wake": "one", "reliable": True, "loss": 0.2}),
        (CliqueSpy, {"knowledge": "anonymous"}),
        (Spy, {"knowledge": "ports", **ALPHA, "delay": "weight"}),
        ("logn", {**ALPHA, "wake": "one", "links": "paced"}),
        ("loglogn", {**ALPHA, "reliable": True, "loss": 0.2}),
    ],
)
def test_a_wrapped_run_passes_its_audit(tmp_path, algorithm, options):
    trace = tmp_path / "run.jsonl"
    result = cs.run(algorithm, "sparse", n=10, degree=3, trace=trace, **options)
    assert result.verified
    assert (result.report.get("lost", 0) > 0) == ("loss" in options)
    audit = cs.audit(trace, algorithm)
    assert (audit["messages"], audit["bits"]) == (result.messages, result.bits)


def test_the_trace_of_a_synchronized_run_that_never_ends_is_replayed(congestsim, tmp_path):
    trace = tmp_path / "run.jsonl"
    with pytest.raises(cs.RunFailure, match="limit of 3 rounds"):
        cs.run("ghs-sync", "ring", n=5, max_rounds=3, trace=trace, **ALPHA)
    with pytest.raises(cs.RunFailure, match="limit of 3 rounds"):
        cs.audit(trace)


def test_a_search_runs_on_ports():
    class Hasty(Coins):
        def on_wake(self, node):
            self.heard = 0
            node.broadcast(Hello(0))

        def on_message(self, node, port, hello):
            assert port < node.degree and (port == self.heard or not node.parameter("in_order", 0))
            self.heard += 1
            if self.heard == node.degree:
                node.halt()

    search = {"graph": "path", "n": 3, "exhaustive": True, "knowledge": "anonymous"}
    assert not cs.explore(Hasty, **search).counterexample
    found = cs.explore(Hasty, **search, params={"in_order": 1}).counterexample
    assert "AssertionError" in found.failure and "AssertionError" in found.explain()


def test_each_round_costs_a_tick_on_each_link():
    lockstep = cs.run("ghs-sync", "sparse", n=100)
    assert (lockstep.messages, lockstep.bits) == (1_322, 14_659)
    result = cs.run("ghs-sync", "sparse", n=100, **ALPHA)
    assert (result.messages, result.bits) == (451_778, 916_893)


def test_compare_has_one_table(congestsim):
    flags = ["compare", "--algo", "ghs,loglogn", "--graph", "sparse", "--n", 20, "--synchronizer", "alpha"]
    text = congestsim(*flags, "--delay", "unit").stdout
    assert text.count("Algorithm") == 1 and "Rounds" not in text
    assert all(
        part in text for part in ("56 bits, plus headers", "synchronizer alpha", "whole tree", "own edges")
    )
    assert "loglogn runs in the clique, so it also has links where the graph has no edge" in text
    ghs, loglogn = congestsim.json(*flags, "--delay", "unit")
    assert ghs == cs.run("ghs", "sparse", n=20, delay="unit").report
    # With unit delays a round takes one tick, and the last Ticks take one more.
    assert loglogn["time"] == cs.run("loglogn", "sparse", n=20).report["rounds_until_halt"] + 1


def test_a_sweep_records_the_timing_of_a_synchronized_run():
    row = cs.sweep("logn", "uniform", n=[8], delay="unit", **ALPHA).to_pandas().iloc[0]
    assert (row["delay"], row["time"]) == ("unit", cs.run("logn", n=8, delay="unit", **ALPHA).time)


@pytest.mark.parametrize(
    ("algorithm", "options", "reason"),
    [
        (
            "ghs",
            {"knowledge": "ports"},
            "ghs needs ids, and cannot run with --knowledge ports: it orders edges",
        ),
        (
            type("Named", (Bfs,), {"needs_ids": "0 is the root"}),
            {"knowledge": "anonymous"},
            ": 0 is the root",
        ),
        (Leader, {"knowledge": "ports", "random_changes": 1}, "ports are dealt once"),
        ("ghs", ALPHA, "does not apply to ghs"),
        ("logn", {**ALPHA, "links": "reorder"}, "keep a Tick behind"),
        ("logn", {**ALPHA, "overflow": "split"}, "cannot split a round"),
        ("logn", {**ALPHA, "loss": 0.1}, "Add --reliable"),
        ("logn", {**ALPHA, "delay": "weight"}, "this graph is not complete"),
        ("ghs-sync", {**ALPHA, "changes": "5 down 0 1"}, "a network that changes"),
    ],
)
def test_what_cannot_work_is_refused(algorithm, options, reason):
    with pytest.raises(cs.InputError, match=reason):
        cs.run(algorithm, "ring", n=6, **options)
