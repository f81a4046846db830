"""`--explain`, and what `--html` writes, without a browser."""

import json
import re

import pytest

TWELVE = ("--input", "examples/graphs/twelve.csv")


def data_of(page):
    return json.loads(re.search(r'id="data">(.*?)</script>', page)[1])


def test_explain_tells_the_story_of_the_page(congestsim):
    run = ("--algo", "loglogn", *TWELVE)
    text = congestsim(*run, "--explain").stdout
    assert text.endswith(congestsim(*run).stdout)
    words = " ".join(text.split())
    for step in data_of(congestsim(*run, "--html", "-").stdout)["stories"][0]["steps"]:
        for part in (step["title"], step["sentence"], *step["details"]):
            assert part in words
    assert "Edge held back as unsafe: 3-7 (weight 27)" in words
    assert "7 -> 0: Candidate(edge 6-7 of weight 2)" in words


def test_explain_says_what_a_word_means_before_it_relies_on_it(congestsim):
    words = " ".join(congestsim("--algo", "loglogn", *TWELVE, "--explain").stdout.split())
    assert words.index("guardian: ") < words.index("Each guardian sends")
    assert words.index("v0 inspects the edges") < words.index("Edge merged")
    assert words.index("finished: ") < words.index("is now finished")
    assert words.count("Phase 1 needs no steps 1 and 2") == words.count("super-cluster: ") == 1


def test_labels_that_outlast_the_run_are_explained(congestsim):
    def closing_words(algorithm):
        page = congestsim("--algo", algorithm, "--graph", "sparse", "--n", 24, "--html", "-").stdout
        return " ".join(data_of(page)["stories"][0]["steps"][-1]["details"])

    assert "halted before they heard" in closing_words("fast-report")
    assert closing_words("ghs") == ""


@pytest.mark.parametrize("data", [("--json",), ("--html", "-"), ("--tree", "-")])
def test_explain_keeps_out_of_data_on_standard_output(congestsim, data):
    run = ("--algo", "logn", *TWELVE, *data)
    done = congestsim(*run, "--explain")
    assert done.stdout == congestsim(*run).stdout
    assert "Phase 2, round 2" in done.stderr


@pytest.mark.parametrize("algorithm", ["loglogn", "ghs", "ghs-sync"])
@pytest.mark.parametrize("nodes", [1, 12, 100, 5000])
def test_explain_stays_readable(congestsim, algorithm, nodes):
    done = congestsim("--algo", algorithm, "--graph", "sparse", "--n", nodes, "--explain", "--json")
    lines = done.stderr.splitlines()
    assert len(lines) < 1000
    assert max(map(len, lines)) <= 100
    assert f"weight {json.loads(done.stdout)['tree']['weight']} and is the minimum" in done.stderr


def test_explain_tells_a_failed_run(congestsim):
    assert (
        "over the budget of 47 bits" in congestsim("--algo", "naive", *TWELVE, "--explain", status=3).stdout
    )
    long = congestsim("--algo", "ghs", "--n", 30, "--max-messages", 500, "--explain", status=1).stdout
    assert "These steps lead up to the failure." in long and "--max-messages" in long


def test_a_label_cannot_drive_the_terminal(congestsim):
    graph = 'source,target,weight\n"a\x1b[2J\nb",c,1\n'
    text = congestsim("--algo", "ghs", "--input", "-", "--explain", input=graph).stdout
    assert "a\\x1b[2J\\x0ab" in text and "\x1b" not in text


@pytest.mark.parametrize(
    "run",
    [
        ("--algo", "logn", "--n", 1001),
        ("--algo", "ghs", "--n", 700),
        ("--algo", "ghs", "--graph", "sparse", "--n", 20_000),
        ("--algo", "ghs-sync", "--graph", "path", "--n", 300),
    ],
)
def test_aggregates_are_small_and_add_up_to_the_report(congestsim, run):
    page = congestsim(*run, "--html", "-").stdout
    assert len(page) < 500_000
    (shown,) = data_of(page)["runs"]
    report, totals = congestsim.json(*run), shown["totals"]
    assert shown["report"] == report
    assert sum(totals["links"]) == sum(step["bits"] for step in totals["steps"]) == report["bits"]
    bits = {row["name"]: row["bits"] for row in report["message_types"] if row["bits"]}
    assert {row["name"]: sum(row["timeline"]) for row in totals["types"]} == bits
    assert {row["name"]: sum(row["links"]) for row in totals["types"]} == bits
    assert totals["clusters"][-1][1] == 1


def test_a_comparison_of_every_algorithm_shares_the_size_limit(congestsim):
    page = congestsim("compare", "--n", 64, "--html", "-").stdout
    assert len(page.encode()) < 5_000_000
    assert all(data_of(page)["stories"])


def test_the_page_is_the_same_on_any_number_of_threads(congestsim):
    """Without the page, a run of this size would share its rounds among the threads."""
    run = ("--algo", "loglogn", "--n", 2000, "--html", "-")
    pages = {congestsim(*run, "--threads", threads).stdout for threads in (1, 4)}
    assert len(pages) == 1


@pytest.mark.parametrize("command", ["run", "compare", "explore"])
def test_html_refuses_a_bad_path_and_spares_the_input(congestsim, tmp_path, command):
    graph = tmp_path / "graph.csv"
    graph.write_text("source,target,weight\n0,1,1\n")
    run = (command, "--algo", "ghs", "--input", graph, "--html")
    assert "will not be overwritten" in congestsim(*run, graph, status=2).stderr
    assert congestsim(*run, tmp_path / "missing" / "run.html", status=2).stdout == ""


def test_explore_writes_no_page_without_a_failure(congestsim, tmp_path):
    done = congestsim("explore", "--algo", "ghs", "--n", 3, "--schedules", 5, "--html", tmp_path / "x.html")
    assert "no failure to show" in done.stderr
    assert not (tmp_path / "x.html").exists()


def test_explain_gives_the_rule_and_the_levels_for_every_wait(congestsim):
    words = " ".join(congestsim("--algo", "ghs", "--graph", "sparse", "--n", 10, "--explain").stdout.split())
    assert "cannot handle" not in words
    waits = re.findall(r"puts the message off, because [^(]*\(([^)]*)\)\. (?:Rule C: a|A) (\w+) ", words)
    assert len(waits) == words.count("puts the message off")
    assert {name for _, name in waits} == {"Connect", "Test", "Report"}
    for values, name in waits:
        levels = [int(level) for level in re.findall(r"level (\d+)", values)]
        assert len(levels) == 1 if name == "Report" else levels[0] - levels[1] >= (name == "Test")


@pytest.mark.parametrize("algorithm", ["logn", "loglogn", "ghs"])
def test_every_line_of_pseudocode_is_lit_and_every_step_lights_one(congestsim, algorithm):
    graph = ("--graph", "sparse", "--n", 30) if algorithm == "ghs" else TWELVE
    data = data_of(congestsim("--algo", algorithm, *graph, "--html", "-").stdout)
    lit = [step.get("lit") for step in data["stories"][0]["steps"][1:-1]]
    assert all(lit)
    assert {line for lines in lit for line in lines} == set(range(len(data["runs"][0]["pseudocode"])))


def test_what_compare_says_of_the_crossover_is_true(congestsim):
    def lead_of_loglogn(graph, nodes):
        logn, loglogn = congestsim.json("compare", "--algo", "logn,loglogn", "--graph", graph, "--n", nodes)
        return logn["rounds"] - loglogn["rounds"]

    words = " ".join(congestsim("compare", "--algo", "logn,loglogn", "--n", 8).stdout.split())
    assert "fewer rounds from n = 1,024" in words and "still ahead at n = 4,096" in words
    assert [n for n in (2**k for k in range(1, 13)) if lead_of_loglogn("doubling", n) > 0] == [
        1024,
        2048,
        4096,
    ]
    assert lead_of_loglogn("doubling", 1023) <= 0 and lead_of_loglogn("uniform", 4096) < 0
    assert "1,024" not in congestsim("compare", "--algo", "ghs,loglogn", "--n", 8).stdout
