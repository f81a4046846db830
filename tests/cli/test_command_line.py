import contextlib
import csv
import json
import os
import pty
import re
import shlex
import signal
import subprocess
import termios

import networkx as nx
import pytest

TWELVE = "examples/graphs/twelve.csv"


def test_the_headline_report_has_every_promised_key(congestsim):
    report = congestsim.json("--algo", "loglogn", "--input", TWELVE)
    assert report.items() >= {
        "schema": 1, "algorithm": "loglogn", "model": "clique", "seed": 1, "bandwidth_bits": 47,
        "graph": {"nodes": 12, "edges": 66, "components": 1},
        "rounds": 13, "time": None, "messages": 234, "bits": 3789, "max_link_bits": 18,
        "tree": {"edges": 11, "weight": 95, "verified": True},
    }.items()  # fmt: skip
    assert report["phases"][0].keys() >= {"rounds", "messages", "bits", "clusters", "smallest_cluster"}
    assert report["message_types"][0].keys() >= {"name", "messages", "bits"}
    assert report["bounds"][0].keys() >= {"name", "limit", "measured", "holds"}


@pytest.mark.parametrize("algorithm", ["logn", "loglogn", "ghs"])
@pytest.mark.parametrize("family", ["uniform", "euclidean"])
def test_output_does_not_depend_on_threads_or_instruction_set(congestsim, algorithm, family):
    """`uniform` takes the hash kernels. kernels_test.cpp checks that each setting gets its own code."""
    run = ("--algo", algorithm, "--n", 200 if algorithm == "ghs" else 700, "--graph", family, "--json")
    # The event engine has one thread, whatever is asked for.
    several = 1 if algorithm == "ghs" else 2
    outputs = {
        congestsim(*run, "--threads", threads, env={**os.environ, "CONGEST_VECTOR": vector}).stdout
        for threads, vector in [(1, "baseline"), (several, "avx2"), (several, "avx512")]
    }
    assert len(outputs) == 1


@pytest.mark.parametrize("family", ["uniform", "euclidean", "tower", "sparse", "grid", "chain"])
def test_networkx_agrees_on_a_generated_graph(congestsim, tmp_path, family):
    graph_file, tree_file = tmp_path / "graph.csv", tmp_path / "tree.csv"
    congestsim("generate", "--graph", family, "--n", 50, "--seed", 4, "--out", graph_file)
    report = congestsim.json(
        "--algo", "loglogn", "--graph", family, "--n", 50, "--seed", 4, "--tree", tree_file
    )

    def read(path):
        rows = csv.DictReader(path.read_text().splitlines())
        return nx.Graph((row["source"], row["target"], {"weight": int(row["weight"])}) for row in rows)

    assert nx.minimum_spanning_tree(read(graph_file)).size("weight") == report["tree"]["weight"]
    assert nx.is_tree(read(tree_file))
    assert read(tree_file).size("weight") == report["tree"]["weight"]


@pytest.mark.parametrize(
    ("arguments", "status", "phrase"),
    [
        ("ghs --n 4", 2, "give --algo ghs"),
        ("--algo loglog --n 4", 2, "Did you mean 'loglogn'?"),
        ("--algo logn --n 4 --graph towr", 2, "Did you mean 'tower'?"),
        ("--algo ghs --n 4 --delay unti", 2, "Did you mean 'unit'?"),
        ("--algo logn --n 4 --bandwith 3", 2, "Did you mean '--bandwidth'?"),
        ("--algo boruvka --n 4", 2, "Did you mean 'logn'?"),
        ("--algo Lotker --n 4", 2, "Did you mean 'loglogn'?"),
        ("--algo logn --n 4 --budget 3", 2, "Did you mean '--bandwidth'?"),
        ("--algorithm logn --n 4", 2, "Did you mean '--algo'?"),
        ("--algo logn --n 4 --graph cycle", 2, "Did you mean 'ring'?"),
        ("--algo dijkstra --n 4", 2, "unknown algorithm 'dijkstra'.\nThe choices are"),
        ("--algo logn --n 4 --colour", 2, "unknown option '--colour'. --help lists"),
        ("list --budget 3", 2, "unknown option '--budget'. --help lists"),
        ("compar --n 4", 2, "Did you mean 'compare'?"),
        ("--algo logn --n -4", 2, "--n: '-4' is not a whole number"),
        ("--algo logn --n 0", 2, "--n: '0' is not a whole number from 1"),
        ("--algo logn --n 4 --bandwidth fast", 2, "--bandwidth"),
        ("--algo logn --n 4 --bandwidth 0", 2, "bandwidth"),
        ("--algo logn --n 4 extra", 2, "unexpected argument 'extra'"),
        ("--algo logn", 2, "no graph was given"),
        ("--n 4", 2, "--algo is missing"),
        (f"--algo logn --n 4 --input {TWELVE}", 2, "--n is for a generated graph"),
        ("--algo logn --input missing.csv", 2, "missing.csv"),
        ("--algo logn --n 4 --delay unit", 2, "--delay does not apply to logn"),
        ("--algo ghs --n 4 --overflow split", 2, "has none"),
        ("--algo logn --n 4 --degree 3", 2, "--degree does not apply"),
        ("--algo logn --n 4 --tree no/such/folder/tree.csv", 2, "cannot write"),
        ("explore --algo logn --n 4", 2, "only one delivery order"),
        ("explore --algo ghs --n 5 --exhaustive", 2, "too many graphs"),
        ("--algo naive --n 64", 3, "round 1: the link 0 -> 1 was given"),
        ("--algo logn --n 64 --max-rounds 2", 1, "limit of 2 rounds"),
        (f"--algo loglogn-unsafe --input {TWELVE}", 1, "wrong result"),
        ("--algo naive --n 100000000", 4, "PB"),
        ("--algo loglogn --n 4000000000", 4, "TB"),
        ("--algo ghs --graph sparse --n 400000000 --degree 10000", 4, "TB"),
    ],
)
def test_a_failure_has_its_status_and_names_its_cause(congestsim, arguments, status, phrase):
    assert phrase in congestsim(*arguments.split(), status=status).stderr


def test_an_output_never_replaces_the_input(congestsim, tmp_path):
    graph = tmp_path / "graph.csv"
    graph.write_text("0,1,5\n1,2,6\n0,2,7\n")
    (tmp_path / "link.csv").symlink_to(graph)
    congestsim("--algo", "logn", "--input", graph, "--tree", tmp_path / "link.csv", status=2)
    congestsim("generate", "--input", graph, "--out", graph, status=2)
    with graph.open() as redirected:
        congestsim("--algo", "logn", "--input", "-", "--tree", graph, stdin=redirected, status=2)
    assert graph.read_text() == "0,1,5\n1,2,6\n0,2,7\n"


def test_a_full_standard_output_is_an_error(congestsim):
    with open("/dev/full", "w") as full:
        done = congestsim("list", status=4, capture_output=False, stdout=full, stderr=subprocess.PIPE)
    assert "No space left" in done.stderr


def test_a_forest_says_so(congestsim):
    done = congestsim("--algo", "ghs", "--input", "-", input="a b 1\nc d 2\n")
    assert "weight 3, 2 edges in 2 trees, verified" in done.stdout


@pytest.mark.parametrize("search", ["--algo ghs --n 20 --seed 3", "explore --algo ghs --n 6"])
def test_a_stall_prints_a_command_that_repeats_it(congestsim, search):
    first = congestsim(*search.split(), "--links", "reorder", status=1)
    command = re.search(r"To (?:repeat this run|replay it): congestsim (.*)", first.stdout + first.stderr)[1]
    again = congestsim(*shlex.split(command), status=1)
    assert "awaiting" in again.stdout + again.stderr
    assert (first.stdout + first.stderr).endswith(again.stdout + again.stderr)


def test_explore_follows_given_steps_on_a_given_graph(congestsim):
    run = ("explore", "--algo", "ghs", "--input", "-", "--links", "reorder", "--wake", "all", "--steps")
    congestsim(*run, "", input="a b 2.5\n")
    congestsim(*run, "0-1,1-0,1-0,0-1", input="a b 2.5\n")
    found = congestsim.json(*run, "0-1,1-0,1-0,0-1+1", input="a b 2.5\n", status=1)["counterexample"]
    assert found["kind"] == "stall"
    congestsim("explore", "--algo", "ghs", "--replay", found["schedule"], status=1)
    assert "at character 2" in congestsim(*run, "0_1", input="a b 2.5\n", status=2).stderr
    congestsim("explore", "--algo", "logn", "--n", 3, "--steps", "0-1", status=2)


def test_compare_keeps_the_models_apart_and_says_what_it_skipped(congestsim):
    text = congestsim("compare", "--n", 24).stdout
    order = [
        text.index(mark) for mark in ("clique:", "loglogn", "congest:", "ghs-sync", "async:", "abdel-wahab")
    ]
    assert order == sorted(order)
    assert "naive was skipped: round 1" in text
    assert "as-printed" not in text
    reports = congestsim.json("compare", "--algo", "ghs,naive", "--n", 24, "--overflow", "split")
    assert reports[0] == congestsim.json("--algo", "ghs", "--n", 24)
    assert reports[1]["tree"] == reports[0]["tree"]
    assert (
        "FAILED" in congestsim("compare", "--algo", "logn,loglogn-unsafe", "--input", TWELVE, status=1).stdout
    )


def test_every_command_has_help_and_every_algorithm_a_description(congestsim):
    overview = congestsim("--help").stdout
    commands = re.findall(r"^  (\w+)  ", overview.split("Exit status")[0], re.MULTILINE)
    assert {"run", "list", "describe", "generate", "compare", "explore"} <= set(commands)
    for command in commands:
        assert "Examples:\n  congestsim " in congestsim(command, "--help").stdout
    for algorithm in json.loads(congestsim("list", "--json").stdout)["algorithms"]:
        text = congestsim("describe", algorithm["name"]).stdout
        assert "tag " in text
        assert " " * 40 not in text.partition("\nTerms:")[2]
        assert ("Known to fail" if algorithm["known_to_fail"] else "Bounds") in text
    assert re.fullmatch(r"congestsim \d+\.\d+\.\d+\n", congestsim("--version").stdout)


def test_a_long_job_shows_progress_on_a_terminal(congestsim):
    ours, theirs = pty.openpty()
    endless = [congestsim.path, "explore", "--algo", "ghs", "--n", "5", "--schedules", str(10**15)]
    with subprocess.Popen(endless, stderr=theirs) as job:
        os.close(theirs)
        try:
            shown = os.read(ours, 1000)
        finally:
            job.kill()
            os.close(ours)
    assert re.search(rb"\r.*\d+ s: .* schedules", shown)


def test_a_long_round_shows_the_time_left_and_yields_to_ctrl_c(congestsim):
    ours, theirs = pty.openpty()
    command = [congestsim.path, "--algo", "loglogn", "--n", "500000", "--threads", "1"]
    with subprocess.Popen(
        command, stderr=theirs, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as job:
        os.close(theirs)
        try:
            lines = (os.read(ours, 1000) for _ in range(100))
            assert any(
                re.search(rb"round 1, .*% done, \d+ (min|s) left in this round", line) for line in lines
            )
            job.send_signal(signal.SIGINT)
            assert job.wait(timeout=60) == -signal.SIGINT
        finally:
            job.kill()
            os.close(ours)


@pytest.mark.parametrize("width", [40, 80])
@pytest.mark.parametrize("command", ["--help", "sweep --help", "list", "describe loglogn", "describe ghs"])
def test_help_fits_the_terminal_and_loses_no_word(congestsim, command, width):
    unset = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    whole = congestsim(*command.split(), env=unset).stdout
    fitted = congestsim(*command.split(), env={**unset, "COLUMNS": str(width)}).stdout
    assert max(map(len, fitted.splitlines())) <= width < max(map(len, whole.splitlines()))
    assert fitted.split() == whole.split()

    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, width))
    with subprocess.Popen([congestsim.path, *command.split()], stdout=terminal, env=unset):
        os.close(terminal)
        shown = b""
        # Linux ends a terminal's output with an error.
        with contextlib.suppress(OSError):
            while part := os.read(screen, 4096):
                shown += part
    os.close(screen)
    assert shown.decode().replace("\r\n", "\n") == fitted
