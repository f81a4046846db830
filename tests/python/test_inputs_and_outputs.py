"""Shuffled ids, inputs, list outputs and long lists."""

import json
import pickle

import congestsim as cs
import networkx as nx
import pytest


class Ids(cs.Message):
    ids: list[cs.Id]


class Echo(cs.RoundProgram):
    messages = [Ids]

    def run(self, node):
        node.broadcast(Ids([node.id] * node.input("copies")))
        yield
        node.output("heard", [len(message.ids) for _, message in node.received(Ids)])
        node.output("uid", node.input("uid"))
        node.output("id", node.id)

    @staticmethod
    def check(graph, outputs):
        right = all(output.values["uid"] == graph.input(v, "uid") for v, output in enumerate(outputs))
        return None if right else "a node got another's input"

    @staticmethod
    def bounds(report, graph):
        return [cs.Bound("rounds", "D + 1", graph.diameter + 1, report["rounds"])]


class Fickle(cs.AsyncProgram):
    """Fails only if its input says so."""

    messages = []

    def on_wake(self, node):
        assert node.input("a b/%é") != -3
        node.halt()

    def on_message(self, node, sender, message):
        pass

    check = staticmethod(lambda graph, outputs: None)


def edges_by_label(graph):
    return {frozenset((a, b)): weight for a, b, weight in graph.to_networkx().edges(data="weight")}


@pytest.mark.parametrize("family", ["ring", "grid", "uniform", "euclidean", "doubling", "band"])
def test_shuffling_changes_the_ids_and_nothing_else(congestsim, tmp_path, family):
    graph = cs.generate(family, n=70)
    shuffled = [graph.with_shuffled_ids(seed) for seed in (1, 2)]
    assert edges_by_label(shuffled[0]) == edges_by_label(graph)
    assert len({tuple(one.labels) for one in (graph, *shuffled)}) == 3
    flags = ["--algo", "logn", "--graph", family, "--n", 70, "--ids", "shuffled"]
    report = congestsim.json(*flags, "--trace", tmp_path / "run.jsonl")
    assert report == cs.run("logn", family, n=70, ids="shuffled").report == cs.run("logn", shuffled[0]).report
    assert report["tree"] == cs.run("logn", graph).report["tree"]
    assert congestsim.json("audit", tmp_path / "run.jsonl")["unchecked"] == []


def test_id_parity_colours_a_ring_only_with_the_given_ids():
    class Parity(cs.RoundProgram):
        messages = []

        def run(self, node):
            node.output("colour", node.id % 2)

    def check(graph, outputs):
        clash = any(outputs[v] == outputs[w] for v in range(len(outputs)) for w in graph.edges_of(v))
        return "a clash" if clash else None

    assert cs.run(Parity, "ring", n=20, check=check).verified
    for job in cs.run, cs.compare, cs.sweep:
        with pytest.raises(cs.RunFailure, match="a clash"):
            job(Parity, "ring", n=20, check=check, ids="shuffled")
    with pytest.raises(cs.RunFailure, match="no `check`"):
        cs.run(Parity, "ring", n=20)


def test_a_shuffled_sweep_has_the_rows_of_run_and_its_stored_file_resumes(congestsim, root, tmp_path):
    stored = (root / "tests/cli/samples/version3.csv").read_text()
    (out := tmp_path / "runs.csv").write_text("".join(stored.splitlines(keepends=True)[:2]))
    flags = "--algo ghs-sync --graph ring --n 12 --ids shuffled --cut half".split()
    congestsim("sweep", *flags, "--seeds", 2, "--out", out)
    assert out.read_text() == stored
    row = cs.sweep("ghs-sync", "ring", n=12, ids="shuffled", cut="half", seeds=2).to_pandas().iloc[1]
    by_label = cs.run("ghs-sync", "ring", n=12, seed=2, ids="shuffled", cut=range(6)).report
    assert congestsim.json(*flags, "--seed", 2) == by_label
    assert (row.ids, row.bits, row.cut_bits) == ("shuffled", by_label["bits"], by_label["cut"]["bits"])


def test_inputs_follow_their_labels_into_checks_bounds_and_audits(tmp_path):
    graph = nx.path_graph("abcde")
    nx.set_edge_attributes(graph, 1, "weight")
    uids = {"a": 2**63 - 1, "c": -5}
    result = cs.run(Echo, graph, inputs={"uid": uids}, ids="shuffled", trace=tmp_path / "run.jsonl")
    assert {label: one["uid"] for label, one in result.outputs.items()} == dict.fromkeys("bde", 0) | uids
    assert [result.outputs[label]["id"] for label in "abcde"] != [0, 1, 2, 3, 4]
    assert result.report["bounds"][0]["limit"] == 5
    assert cs.audit(tmp_path / "run.jsonl", Echo)["unchecked"] == []


def test_a_stored_trace_with_inputs_and_lists_passes_its_audit(root):
    assert cs.audit(root / "tests/python/samples/inputs_and_lists.jsonl", Echo)["messages"] == 8


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"uid": {9: 1}}, "names 9"),
        ({"uid": {0: 1.5}}, "1.5"),
        ({"uid": {0: 2**63}}, "whole"),
        ({"uid": 1}, "dict"),
    ],
)
def test_bad_inputs_are_refused(inputs, cause):
    with pytest.raises(cs.InputError, match=cause):
        cs.run(Echo, n=3, inputs=inputs)


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="edges")))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml, nx.write_gexf, write_json, None])
def test_node_attributes_are_inputs(tmp_path, write):
    graph = nx.Graph()
    graph.add_nodes_from(
        [("9", {"uid": 2**30, "size": 1.5, "x": 3}), ("4", {"uid": -2, "source": True}), "7"]
    )
    graph.add_weighted_edges_from([("9", "4", 1), ("4", "7", 2)])
    if write:
        write(graph, tmp_path / "graph")
    loaded = cs.load(tmp_path / "graph" if write else graph)
    assert [[loaded.input(v, name) for v in range(3)] for name in ("uid", "source")] == [
        [-2, 0, 2**30],
        [1, 0, 0],
    ]
    with pytest.raises(cs.InputError, match="'size' cannot be an input, since '1.5'"):
        loaded.input(0, "size")
    with pytest.raises(cs.InputError, match="names or places"):
        loaded.input(0, "x")


@pytest.mark.parametrize(
    "text",
    [
        "graph { a [uid=1]; node [uid=5]; a -- b [weight=1]; }",
        '<graphml><key id="k" for="node" attr.name="uid"><default>5</default></key><graph>'
        '<node id="a"><data key="k">1</data></node><node id="b"/></graph></graphml>',
        '<gexf><graph><attributes class="node"><attribute id="0" title="uid"><default>5</default></attribute>'
        '</attributes><nodes><node id="a"><attvalues><attvalue for="0" value="1"/></attvalues></node>'
        '<node id="b"/></nodes></graph></gexf>',
    ],
)
def test_a_files_default_is_an_input_too(tmp_path, text):
    (tmp_path / "graph").write_text(text)
    graph = cs.load(tmp_path / "graph")
    assert [graph.input(v, "uid") for v in (0, 1)] == [1, 5]


def test_a_schedule_keeps_the_inputs_that_its_failure_needs(capfd):
    graph = cs.generate("path", n=3).with_inputs({"a b/%é": {2: -3}})
    found = cs.explore(Fickle, graph).counterexample
    assert found.schedule.startswith("v2/3/") and "AssertionError" in str(
        pickle.loads(pickle.dumps(found)).view()
    )
    with pytest.raises(SystemExit, match="1"):
        cs.main(
            Fickle, arguments=["explore", "--replay", "v2/2/fifo/all/0-1:1/a%32.b%47.%37.%195.%169.@1=-3/"]
        )
    assert "node 1: AssertionError" in capfd.readouterr().out
    unused = cs.generate("uniform", n=5).with_inputs({"unused": {0: 1}})
    assert cs.explore("ghs", unused, links="reorder").counterexample.schedule.startswith("v1/")


@pytest.mark.parametrize("copies", [0, 6, 7, 8, 9, 200])
def test_a_list_of_any_length_crosses_unlimited_links(tmp_path, copies):
    inputs = {"copies": {0: copies}}
    result = cs.run(Echo, "star", n=4, inputs=inputs, bandwidth="unlimited", trace=tmp_path / "run.jsonl")
    assert result.outputs[3]["heard"] == [copies]
    assert result.bits == cs.audit(tmp_path / "run.jsonl", Echo)["bits"] == 6 * (1 + 3) + 3 * 2 * copies


def test_outputs_are_shown_everywhere():
    result = cs.run(Echo, "ring", n=20, inputs={"uid": {1: 42}})
    for text in str(result), str(result.view()):
        assert "uid = 42, id = 1, heard = [0, 0]" in text and "4 more nodes" in text
    assert result.report["outputs"][1] == {
        "node": "1",
        "id": 1,
        "values": {"uid": 42, "id": 1, "heard": [0, 0]},
    }
    assert result.to_pandas("outputs").loc[1].to_dict() == result.outputs[1]
