"""Faults in traces and in searches, from the command line and from Python."""

import json
import re
import shlex

import congestsim as cs
import pytest
from bellman_ford import BellmanFord
from traces import record_trace, write_sealed


def test_a_stored_trace_of_format_2_passes(congestsim, root):
    result = json.loads(congestsim("audit", "--json", root / "tests/audit/traces/faults.v2.jsonl").stdout)
    assert result["passed"] and result["unchecked"] == []
    assert (result["changes"], result["quiet_moments"]) == (2, 3) and result["lost"] > 0


def test_the_repair_passes_its_audit_until_a_crash_is_moved(congestsim, tmp_path):
    path = tmp_path / "run.jsonl"
    flags = shlex.split("--algo ghs-repair --n 5 --loss 0.1 --reliable --random-changes 4")
    records = record_trace(congestsim, path, *flags, "--changes", "300 crash 1; quiet restart 1")
    report = records[-1]["report"]
    told = f"{report['lost']} lost messages, 6 changes and {len(report['periods'])} quiet moments"
    assert told in congestsim("audit", path).stdout
    assert "only one node" in congestsim("audit", path, "--node", 1).stdout
    write_sealed(
        path, [record | {"u": 2} if record.get("change") == "crash" else record for record in records]
    )
    assert "but the seed and the settings give '300 crash 1'" in congestsim("audit", path, status=1).stderr


def test_a_replaced_check_is_applied_at_each_quiet_moment(tmp_path):
    path = tmp_path / "run.jsonl"
    cs.run(
        BellmanFord, "ring", n=4, changes="quiet down 0 1; quiet set 0 1 1", check=lambda *_: None, trace=path
    )
    assert cs.audit(path, BellmanFord, check=lambda *_: None)["result_checked"]
    with pytest.raises(cs.RunFailure, match="an edge is down"):
        cs.audit(
            path, BellmanFord, check=lambda graph, _: None if graph.edge_count == 4 else "an edge is down"
        )


def test_a_counterexample_with_faults_replays_from_its_command(congestsim, tmp_path):
    found = congestsim("explore", "--algo", "ghs", "--n", 4, "--random-changes", 2, "--loss", 0.1, status=1)
    command = shlex.split(re.search("To replay it: (.*)", found.stdout)[1])
    assert command[-1].startswith("v3/2/")
    again = congestsim(*command[1:], "--html", tmp_path / "page.html", status=1)
    assert again.stdout in found.stdout and (tmp_path / "page.html").exists()


def test_a_search_says_how_many_faults_it_tried(congestsim):
    flags = ["--algo", "ghs-repair", "--n", 2, "--exhaustive", "--random-changes", 2, "--max-weight", 1]
    covered = json.loads(congestsim("explore", *flags, "--json").stdout)["coverage"]
    assert f"The steps include {covered['changes']:,} changes" in congestsim("explore", *flags).stdout
    result = cs.explore("ghs-repair", n=2, exhaustive=True, random_changes=2, max_weight=1)
    assert (result.changes, result.counterexample) == (covered["changes"], None) and result.changes > 0


@pytest.mark.parametrize(
    "flags, error",
    [
        ("--n 3 --max-losses 2", "--max-losses needs --loss"),
        ("--n 3 --max-weight 3", "--max-weight needs --exhaustive"),
        ("--n 3 --changes '5 crash 7'", "no node is named '7'"),
        ("--replay v1/1/fifo/all// --random-changes 1", "holds its own graph, links, wake-ups and changes"),
    ],
)
def test_a_search_refuses_faults_that_make_no_sense(congestsim, flags, error):
    assert error in congestsim("explore", "--algo", "ghs", *shlex.split(flags), status=2).stderr


@pytest.mark.parametrize("name", ["my file.txt", "2024 changes.txt", "crash list.txt", "a b/my crash list"])
def test_a_missing_file_of_changes_is_not_taken_for_a_list(congestsim, name):
    error = congestsim("--algo", "ghs", "--n", 3, "--changes", name, status=2).stderr
    assert f"cannot read {name}" in error


@pytest.mark.parametrize("line", ["5 crash", "5 dwn 0 1", "quiet dwn 0 1", "quite down 0 1", "down 0 1"])
def test_a_faulty_change_is_not_taken_for_a_file(congestsim, line):
    assert "--changes, line 1: " in congestsim("--algo", "ghs", "--n", 3, "--changes", line, status=2).stderr
