"""Series of commands that must give the same bytes on every platform.

Each session takes a function that runs the program, and the folder in which it runs.
"""

import functools
import hashlib
import json
import random
import shutil
import tempfile
from pathlib import Path

from conftest import ROOT
from platforms import AWKWARD, PARTS, WORK, new_folder, reference_program


def algorithms(run):
    return {entry["name"]: entry for entry in json.loads(run("list", "--json"))["algorithms"]}


def write_decimal_graph(path):
    """No power of ten makes these weights whole, so their total is rounded."""
    rng = random.Random(1)
    rows = [
        f"é{a},木{b},{rng.uniform(-1, 1) * 10.0 ** rng.randint(-30, 3)!r}\n"
        for a in range(4)
        for b in range(4)
    ]
    path.write_bytes("".join(rows).encode())


def every_algorithm(run, folder):
    write_decimal_graph(folder / f"{AWKWARD}.csv")
    for name, entry in algorithms(run).items():
        chosen = ["--algo", name, *["--overflow", "split"] * (name == "naive")]
        status = {0, 1} if entry["known_to_fail"] else {0}
        outputs = [
            "--trace",
            f"{AWKWARD} {name}.jsonl.gz",
            "--html",
            f"{name}.html",
            "--tree",
            f"{name}.graphml",
        ]
        run(*chosen, "--input", f"{AWKWARD}.csv", *outputs, "--explain", status=status)
        run("audit", f"{AWKWARD} {name}.jsonl.gz", status=status)
        for family, n in [("equal", 40), ("rook" if name == "diameter-two" else "sparse", 150)]:
            outputs = ["--trace", f"{name}-{family}.jsonl", "--html", f"{name}-{family}.html"]
            run(
                *chosen,
                "--graph",
                family,
                "--n",
                n,
                "--breakdown",
                "--cut",
                "half",
                "--json",
                *outputs,
                status=status,
            )
        run("describe", name)


def large_runs(run, folder):
    run("--algo", "loglogn", "--n", 4096)
    run("--algo", "logn", "--n", 2000, "--graph", "euclidean", "--threads", 3, "--json")
    run("compare", "--n", 300, "--graph", "sparse", "--wake", "random", "--delay", "weight", "--json")
    run("compare", "--algo", "logn,loglogn,ghs", "--n", 30, "--html", "race.html")
    for family in json.loads(run("list", "--json"))["families"]:
        run("generate", "--graph", family["name"], "--n", 60, "--seed", 5, "--out", "-")


def studies(run, folder):
    plan = (
        "sweep --algo logn,loglogn,ghs --graph uniform,path --n 8,16,32,64,100 --seeds 3 --threads 1".split()
    )
    path = folder / f"{AWKWARD}.csv"
    run(*plan, "--out", path.name)
    whole = path.read_bytes()
    # Rows are missing from the middle, so that the file must be put in order, and the last is torn.
    header, *rows = whole.splitlines(keepends=True)
    path.write_bytes(b"".join([header, *rows[:20], *rows[40:]])[:-30])
    run(*plan, "--out", path.name)
    assert path.read_bytes() == whole
    for column in ["messages", "bits", "phases", "max_link_bits"]:
        run("plot", path.name, "--y", column, "--json", "--title", AWKWARD, "--out", f"{column}.svg")
    found = run(
        "explore",
        "--algo",
        "ghs",
        "--links",
        "reorder",
        "--n",
        6,
        "--json",
        "--html",
        "found.html",
        status={1},
    )
    schedule = json.loads(found)["counterexample"]["schedule"]
    run("explore", "--algo", "ghs", "--replay", schedule, "--json", status={1})
    run("explore", "--algo", "awerbuch", "--n", 9, "--schedules", 200, "--json")
    run("explore", "--algo", "optimst", "--exhaustive", "--n", 3)


def limits_and_shuffled_ids(run, folder):
    plan = "--algo logn --graph band --ids shuffled --time-limit 600".split()
    run(*plan, "--n", 12, "--json", "--trace", "run.jsonl")
    run("sweep", *plan, "--n", "5,9,30", "--threads", 2, "--out", "-")
    endless = ["--algo", "loglogn", "--n", 100_000, "--time-limit", 0.2]
    # The rest of the output says how far the run got, which depends on the machine.
    for command in [[*endless, "--json"], ["sweep", *endless, "--out", "-"]]:
        assert b"the run passed its limit of 0.2 s" in run(*command, status={4}, recorded=False)


def graph_files(run, folder):
    for sample in sorted((ROOT / "tests/formats/samples").iterdir()):
        run("--algo", "ghs", "--input", "-", "--json", stdin=sample)
    rng = random.Random(2)
    places = [f"{i + 1} {rng.uniform(-80, 80):.2f} {rng.uniform(-179, 179):.2f}\n" for i in range(120)]
    header = "TYPE: TSP\nDIMENSION: 120\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n"
    (folder / "places.tsp").write_text(header + "".join(places), newline="\n")
    for extension in ["csv", "dot", "graphml", "json"]:
        run("generate", "--input", "places.tsp", "--out", f"places.{extension}")
    texts = {name: "é,木😀,1\r\n木😀,c,2\r\n" for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]}
    texts["cp1252"] = "é,€,1\n€,c,2\n"
    for name, letter in [("ISO-8859-2", "Ł"), ("windows-1251", "Д"), ("KOI8-R", "Д"), ("Shift_JIS", "木")]:
        texts[name] = (
            f"<?xml version='1.0' encoding='{name}'?><graphml><graph><node id='{letter}'/><node id='b'/>"
            f"<edge source='{letter}' target='b'/></graph></graphml>"
        )
    for encoding, text in texts.items():
        (folder / encoding).write_bytes(text.encode(encoding))
        run("generate", "--input", encoding, "--out", "-")
    (folder / "cut").write_bytes("a,b,1\nb,😀".encode("utf-16")[:-2])
    run("generate", "--input", "cut", "--out", "-", status={2})


def stored_traces(run, folder):
    for trace in sorted([*ROOT.glob("tests/compat/*/traces/*"), *ROOT.glob("tests/audit/traces/*")]):
        run("audit", "-", "--json", stdin=trace)


def help_and_errors(run, folder):
    run("--version")
    run("--help")
    run("plot", "--help")
    shutil.copy(ROOT / "examples/graphs/twelve.csv", folder)
    (folder / "folder.csv").mkdir()
    run("--algo", "naive", "--n", 64, status={3})
    run("--algo", "ghs", "--input", f"no {AWKWARD}", status={2})
    run("--algo", "ghs", "--input", "folder.csv", status={2})
    run("--algo", "ghs", "--n", 4, "--tree", "folder.csv", status={2})
    run("--algo", "ghs", "--n", 4, "--tree", "nowhere/tree.csv", status={2})
    run("--algo", "ghs", "--input", "twelve.csv", "--tree", "./twelve.csv", status={2})
    run("--algo", "ghs", "--n", 4, "--trace", "both", "--html", "./both", status={2})
    run("--algo", "ghs", "--n", 4, "/json", status={2})
    run("sweep", "--algo", "ghs", "--n", 4, "--out", "twelve.csv", status={2})
    # The second trace replaces the first, and a run that gives up leaves no temporary file.
    run("--algo", "ghs", "--n", 4, "--trace", "run.jsonl")
    run(
        "--algo",
        "ghs",
        "--n",
        9,
        "--trace",
        "run.jsonl",
        "--tree",
        "tree.csv",
        "--max-messages",
        30,
        status={1},
    )
    (folder / "short.jsonl").write_bytes((folder / "run.jsonl").read_bytes()[:2000])
    run("audit", "short.jsonl", status={1})
    run("--algo", "awe-fm", "--graph", "star", "--n", 50, "--links", "paced", "--json")


SESSIONS = [
    every_algorithm,
    large_runs,
    studies,
    limits_and_shuffled_ids,
    graph_files,
    stored_traces,
    help_and_errors,
]


def record(session, command):
    """Runs the session. Returns a digest of what each command printed, and of each file that it left."""
    seen = {}

    def run(*arguments, status=frozenset({0}), stdin=None, recorded=True):
        result = command.attempt(*arguments, given=stdin.read_bytes() if stdin else b"")
        assert result[0] in status, (arguments, result[2].decode(errors="replace"))
        if recorded:
            # An error may suggest a command, and the shell of Windows has other quotes.
            seen[f"{len(seen)}: {arguments}"] = (*result[:2], result[2].replace(b'"', b"'"))
        return result[1]

    session(run, command.folder)
    seen |= {path.name: path.read_bytes() for path in command.folder.iterdir() if path.is_file()}
    return {name: hashlib.sha256(repr(value).encode()).hexdigest() for name, value in seen.items()}


@functools.cache
def expected(session):
    """The record of the checkout's own build. It is kept for other machines, which have no such build."""
    path = WORK / "records" / f"{session.__name__}.json"
    if "native" not in PARTS:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory() as home:
            path.write_text(json.dumps(record(session, reference_program(new_folder(Path(home))))))
    return json.loads(path.read_text())


def differences(session, command):
    """The commands and files in which this program differs from the checkout's own build."""
    wanted, seen = expected(session), record(session, command)
    return [name for name in wanted | seen if seen.get(name) != wanted.get(name)]
