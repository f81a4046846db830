"""Programs written as generators, and their sub-protocols."""

import congestsim as cs
import networkx as nx
import pytest
from boruvka_congest import BoruvkaCongest
from congestsim import protocols


class Size(cs.Message):
    nodes: cs.Count


class Census(cs.RoundProgram):
    messages = [protocols.TreeWave, Size]

    def run(self, node):
        tree = yield from protocols.bfs_tree(node, is_root=bool(node.input("root")))
        below = yield from protocols.convergecast(node, tree, Size(1), lambda a, b: Size(a.nodes + b.nodes))
        total = yield from protocols.broadcast(node, tree, below)
        heard = yield from protocols.exchange(node, below)
        node.output("root", -1 if tree.root is None else tree.root)
        node.output(
            "counts", [tree.depth, total.nodes, below.nodes - sum(heard[v].nodes for v in tree.children)]
        )
        node.output("neighbours", sorted(heard))
        node.output("end", node.round)

    @staticmethod
    def check(graph, outputs):
        return None


@pytest.mark.parametrize("seed", range(25))
def test_the_sub_protocols_agree_with_networkx(seed):
    graph = nx.gnm_random_graph(1 + seed, seed + seed // 3, seed=seed)
    nx.set_edge_attributes(graph, 1, "weight")
    roots = {v for v in graph if (v * 7 + seed) % 3 == 0}
    outputs = cs.run(Census, graph, inputs={"root": dict.fromkeys(roots, 1)}).outputs
    for v, found in outputs.items():
        component = nx.node_connected_component(graph, v)
        root = min(component & roots, default=-1)
        counts = [0, 1, 1] if root < 0 else [nx.shortest_path_length(graph, root, v), len(component), 1]
        assert found == {
            "root": root,
            "counts": counts,
            "neighbours": sorted(graph[v]),
            "end": 3 * len(graph) + 2,
        }


def test_a_tree_must_be_less_deep_than_its_rounds():
    class Hurried(Census):
        def run(self, node):
            yield from protocols.bfs_tree(node, is_root=node.id == 0, rounds=4)

    assert cs.run(Hurried, "path", n=4).rounds == 4
    with pytest.raises(cs.RunFailure, match="more than 4 rounds"):
        cs.run(Hurried, "path", n=5)


def test_a_generator_works_with_every_tool(tmp_path):
    result = cs.run(BoruvkaCongest, "sparse", n=12, ids="shuffled", trace=tmp_path / "run.jsonl")
    assert result.weight == cs.run("ghs", "sparse", n=12).weight
    assert cs.audit(tmp_path / "run.jsonl", BoruvkaCongest)["bits"] == result.bits
    assert "branches" in result.view().html
    assert cs.sweep(BoruvkaCongest, "grid", n=[4, 9], seeds=2).to_pandas().verified.all()


def test_run_with_no_yield_takes_no_round_and_on_round_comes_first():
    class Plain(Census):
        def run(self, node):
            node.output("from", 1)

    class Both(Plain):
        def on_round(self, node):
            node.output("from", 2)
            node.halt()

    assert cs.run(Plain, n=3).rounds_until_halt == 0
    assert [cs.run(program, n=1).outputs[0] for program in (Plain, Both)] == [{"from": 1}, {"from": 2}]


def test_a_misplaced_yield_is_named():
    class InOnRound(Census):
        def on_round(self, node):
            yield

    class Returned(Census):
        def on_round(self, node):
            return self.run(node)

    class WithoutFrom(Census):
        def run(self, node):
            yield protocols.exchange(node, Size(1))

    class InOnWake(cs.AsyncProgram):
        messages = []

        def on_wake(self, node):
            yield

        def on_message(self, node, sender, message):
            pass

    for program, cause in [
        (InOnRound, "on_round uses `yield`.*Name it `run`"),
        (InOnWake, "on_wake uses `yield`"),
        (Returned, "returned a generator"),
        (WithoutFrom, r"write `yield from` \(test_generators.py, line"),
    ]:
        with pytest.raises(cs.Error, match=cause):
            cs.run(program, n=2)
