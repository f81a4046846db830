"""The audit's own check of --sends broadcast and --node-bandwidth."""

import pytest
from traces import record_trace, write_sealed

NAIVE = ("--algo", "naive", "--n", 6, "--overflow", "split")


def test_only_a_run_with_the_flags_has_their_figures(congestsim, tmp_path):
    report = congestsim.json(*NAIVE)
    assert (report["broadcast_bits"], report["max_node_bits"]) == (None, None)
    traced = record_trace(congestsim, tmp_path / "run.jsonl", *NAIVE)[-1]["report"]
    assert traced.keys().isdisjoint({"broadcast_bits", "max_node_bits"})


@pytest.mark.parametrize(
    "run",
    [
        (*NAIVE, "--sends", "broadcast", "--node-bandwidth", 50),
        ("--algo", "loglogn", "--n", 9, "--node-bandwidth", "8logn", "--overflow", "split"),
        ("--algo", "ghs-sync", "--graph", "star", "--n", 5, "--node-bandwidth", "unlimited"),
    ],
)
def test_the_audit_confirms_the_figures(congestsim, tmp_path, run):
    trace = tmp_path / "run.jsonl"
    records = record_trace(congestsim, trace, *run)
    report, audited = records[-1]["report"], congestsim.json("audit", trace)
    assert audited["unchecked"] == []
    assert audited["max_node_bits"] == report["max_node_bits"] > 0
    assert audited["broadcast_bits"] == (report["bits"] // 5 if "--sends" in run else None)
    del report["max_node_bits"]
    write_sealed(trace, records)
    assert 'lacks "max_node_bits"' in congestsim("audit", trace, status=1).stderr


BROADCAST = {"sends": "broadcast"}


@pytest.mark.parametrize(
    ("algorithm", "claim", "sends", "told"),
    [
        ("logn", BROADCAST, [(0, [1, 3], 0)], "in round 1, node 0 uses 2 of its 3 links"),
        ("ghs-sync", BROADCAST, [(0, [1, 3], 0), (1, [2], 0)], "in round 1, node 1 uses 1 of its 2 links"),
        ("logn", BROADCAST, [(2, [0, 1], 0), (2, [3], 1)], "node 2 sends nodes 0 and 3 different messages"),
        ("logn", BROADCAST, [(2, [0], 1), (2, "all", 0), (2, [1, 3], 1)], "nodes 0 and 1 different messages"),
        (
            "logn",
            {},
            [(0, [3], 0), (1, [3], 0), (2, [3], 0)],
            "record 4: it brings what node 3 is sent in round 1",
        ),
        ("logn", {}, [(1, [0], 0), (1, [2, 3], 0)], "record 3: it brings what node 1 sends in round 1"),
    ],
)
def test_the_audit_refuses_sends_that_break_a_rule(congestsim, tmp_path, algorithm, claim, sends, told):
    """Each send is (sender, receivers, last bit). With no other claim, a node has room for two messages."""
    trace = tmp_path / "run.jsonl"
    run = ("--algo", algorithm, "--graph", "ring", "--n", 4, "--bandwidth", 999)
    header, first, *rest = record_trace(congestsim, trace, *run)
    header["settings"] |= claim or {"node-bandwidth": str(2 * first["bits"])}

    def forged(sender, to, bit):
        payload = int(first["payload"], 16) ^ bit << (first["bits"] - 1)
        return first | {
            "round": 1,
            "from": sender,
            "to": to,
            "payload": f"{payload:0{len(first['payload'])}x}",
        }

    write_sealed(
        trace, [header, *(forged(*send) for send in sends), *(r for r in rest if r["kind"] != "send")]
    )
    assert told in congestsim("audit", trace, status=1).stderr


def test_an_explanation_states_the_rule_of_broadcasts_once(congestsim):
    told = congestsim(*NAIVE, "--sends", "broadcast", "--explain").stdout
    assert told.count("the same on all its links") == 1
