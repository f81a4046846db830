"""The example algorithms, in both languages."""

import subprocess
import sys

import congestsim as cs
import networkx as nx
import pytest
from bfs import Bfs
from bfs_paths import BfsPaths
from boruvka import Boruvka
from boruvka_congest import BoruvkaCongest
from leader import Leader


def scattered(seed):
    """Often in several pieces, some of them single nodes."""
    graph = nx.gnm_random_graph(1 + seed, 1 + seed, seed=seed)
    nx.set_edge_attributes(graph, 1, "weight")
    return graph


@pytest.mark.parametrize("seed", range(20))
def test_the_examples_agree_with_networkx(seed):
    graph = scattered(seed)
    tree = cs.run(Bfs, graph).to_networkx()
    distances = nx.shortest_path_length(graph, 0)
    assert nx.get_node_attributes(tree, "depth") == distances == nx.shortest_path_length(tree, 0)
    options = {"links": ["fifo", "reorder"][seed % 2], "wake": ["all", "one", "random"][seed % 3]}
    leaders = cs.run(Leader, graph, seed=seed, **options).to_pandas("outputs").leader
    assert leaders.to_dict() == {v: min(nx.node_connected_component(graph, v)) for v in graph}


@pytest.mark.parametrize(("name", "program"), [("boruvka", Boruvka), ("boruvka_congest", BoruvkaCongest)])
@pytest.mark.parametrize("seed", range(20))
def test_boruvka_spans_each_component_in_both_languages(
    congestsim, build_folder, tmp_path, name, program, seed
):
    graph = scattered(seed)
    result = cs.run(program, graph)
    assert result.weight == nx.minimum_spanning_tree(graph).size("weight")
    nx.write_graphml(graph, tmp_path / "graph.graphml")
    in_cpp = type(congestsim)(build_folder / "examples" / name)
    assert in_cpp.json("--input", tmp_path / "graph.graphml") == result.report


@pytest.mark.parametrize(
    ("name", "program"),
    [
        ("bfs", Bfs),
        ("bfs_paths", BfsPaths),
        ("boruvka", Boruvka),
        ("boruvka_congest", BoruvkaCongest),
        ("leader", Leader),
    ],
)
@pytest.mark.parametrize(("family", "n"), [("grid", 9), ("sparse", 40), ("path", 5), ("uniform", 1)])
def test_both_languages_send_the_same_bits(congestsim, build_folder, name, program, family, n):
    in_cpp = type(congestsim)(build_folder / "examples" / name)
    assert in_cpp.json("--graph", family, "--n", n) == cs.run(program, family, n=n).report


def test_leader_works_on_ports_in_both_languages(congestsim, build_folder):
    in_cpp = type(congestsim)(build_folder / "examples/leader")
    report = cs.run(Leader, "sparse", n=12, knowledge="ports").report
    assert in_cpp.json("--graph", "sparse", "--n", 12, "--knowledge", "ports") == report


class DeepBfs(Bfs):
    def join(self, node, parent, depth):
        super().join(node, parent, depth + (node.id == 3))


class Orphans(Bfs):
    def join(self, node, parent, depth):
        super().join(node, parent, depth)
        if node.id == 3:
            node.add_tree_edge(4)


class Vain(Leader):
    def finish(self, node):
        super().finish(node)
        node.output("leader", node.id)


@pytest.mark.parametrize("program", [DeepBfs, Orphans, Vain])
def test_the_checks_catch_wrong_results(program):
    with pytest.raises(cs.RunFailure, match="node"):
        cs.run(program, "ring", n=7)


def test_a_python_example_is_a_whole_program(root):
    command = [sys.executable, root / "examples/python/bfs_paths.py", "--graph", "path", "--n"]
    assert "verified" in subprocess.run([*command, "4"], capture_output=True, text=True, check=True).stdout
    assert subprocess.run([*command, "64"], capture_output=True).returncode == 3


@pytest.mark.parametrize(("n", "density"), [(1, 0), (3, 1), (8, 0.5), (26, 0.3), (27, 1), (70, 0.4)])
def test_the_triangle_example_agrees_with_networkx(congestsim, build_folder, tmp_path, n, density):
    graph = nx.gnp_random_graph(n, density, seed=n)
    nx.set_edge_attributes(graph, 1, "weight")
    nx.write_graphml(graph, tmp_path / "graph.graphml")
    report = type(congestsim)(build_folder / "examples/triangles").json("--input", tmp_path / "graph.graphml")
    assert {row["values"]["triangles"] for row in report["outputs"]} == {
        sum(nx.triangles(graph).values()) // 3
    }
