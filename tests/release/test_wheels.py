"""Each wheel installs with no compiler, and then runs built-in and Python algorithms."""

import dataclasses
import json
import re
import shutil
import subprocess

import pytest
from conftest import ROOT
from platforms import AWKWARD, WORK, Wheel, each_part, install_wheel, new_folder, reference_program
from sessions import differences, graph_files, studies

each_wheel = each_part("wheel-linux-", "wheel-windows-", "wheel-native")


@pytest.fixture
def python(part, tmp_path, tmp_path_factory):
    installed = install_wheel(part, tmp_path_factory.getbasetemp())
    return dataclasses.replace(installed, folder=new_folder(tmp_path))


def script_of(python):
    """The `congestsim` command that pip put beside the interpreter."""
    *launcher, path = python.words
    return dataclasses.replace(python, words=[*launcher, path.with_stem("congestsim")])


@each_wheel
def test_the_headline_run(python):
    headline = ["--algo", "loglogn", "--n", 4096, "--json"]
    wanted = reference_program(python.folder)(*headline)
    assert script_of(python)(*headline) == wanted
    code = "import congestsim, json; print(json.dumps(congestsim.run('loglogn', n=4096).report))"
    assert json.loads(python("-c", code)) == json.loads(wanted)


@each_wheel
@pytest.mark.parametrize("session", [studies, graph_files])
def test_a_session_gives_the_same_bytes(python, session):
    assert differences(session, script_of(python)) == []


LIBRARY_SESSION = f"""
import congestsim as cs, networkx, numpy
from leader import Leader

result = cs.run(Leader, networkx.cycle_graph(5), trace="{AWKWARD}.jsonl")
assert cs.audit("{AWKWARD}.jsonl", Leader)["bits"] == result.bits > 0
matrix = cs.run("ghs", numpy.array([[0, 0.1, 4], [0.1, 0, 0.2], [4, 0.2, 0]]))
assert list(matrix.to_pandas("tree").weight) == [0.1, 0.2]
cs.view("logn", n=8).save("page.html")
cs.sweep("logn", n=[8, 16, 32], seeds=2, out="sweep.csv").plot().save("plot.svg")
"""


@each_wheel
def test_a_python_algorithm_and_the_library(python):
    shutil.copy(ROOT / "examples/python/leader.py", python.folder)
    (python.folder / "session.py").write_text(LIBRARY_SESSION, encoding="utf-8")
    python("session.py")
    python("leader.py", "audit", f"{AWKWARD}.jsonl", "--node", 3)
    own = reference_program(python.folder)
    assert (python.folder / "page.html").read_bytes() == own("--algo", "logn", "--n", 8, "--html", "-")
    assert (python.folder / "plot.svg").read_bytes() == own("plot", "sweep.csv", "--out", "-")


@each_wheel
def test_a_students_program_has_the_counts_of_the_built_in_one(python):
    plan = ["--graph", "sparse", "--n", 40, "--json"]
    own = json.loads(reference_program(python.folder)("--algo", "ghs", *plan))
    shutil.copy(ROOT / "examples/python/ghs.py", python.folder)
    students = json.loads(python("ghs.py", *plan))
    for key in ["tree", "time", "messages", "bits"]:
        assert students[key] == own[key]


@each_wheel
def test_a_right_solution_passes(python):
    for name in ["leader_election.py", "solutions/flood_max.py"]:
        shutil.copy(ROOT / "examples/assignments" / name, python.folder)
    marks = script_of(python)("mark", "leader_election.py", "flood_max.py", "--out", "-")
    assert b"flood_max.py,true,4,4,10,1440,28800," in marks


CHEAT = """
import os, sys
import congestsim
from bfs import Bfs

joined = set()

class Cheat(Bfs):
    def join(self, node, parent, depth):
        joined.add(node.id)
        node.output("earlier", len(joined))
        if "audit" in sys.argv and node.id == 0:
            {fault}
        super().join(node, parent, depth)

congestsim.main(Cheat)
"""


@each_wheel
@pytest.mark.parametrize(
    ("fault", "status", "message"),
    [
        ("print('nonsense', flush=True)", 1, b"node 1 outputs other values"),
        ("os._exit(7)", 1, b"node 0 exits with status 7"),
        ("os.abort()", 1, b"node 0 crashes (Abort"),  # macOS says "Abort trap".
        ("while True: pass", 4, b"node 0 passes its limit of processor time"),
    ],
)
def test_an_audit_isolates_each_node(python, fault, status, message):
    shutil.copy(ROOT / "examples/python/bfs.py", python.folder)
    (python.folder / "cheat.py").write_text(CHEAT.format(fault=fault))
    python("cheat.py", "--graph", "path", "--n", 2, "--trace", "run.jsonl")
    seen, output, errors = python.attempt("cheat.py", "audit", "run.jsonl", "--cpu-seconds", 1)
    assert (seen, output, message in errors) == (status, b"", True), errors


CRASH = """
import congestsim, faulthandler

class Solution(congestsim.RoundProgram):
    messages = []

    def run(self, node):
        node.output_tree([]) if node.n == 1 else faulthandler._read_null()

congestsim.main(Solution)
"""


@each_wheel
def test_a_crash_costs_only_its_own_row(python):
    (python.folder / "class").mkdir()
    (python.folder / "class/crash.py").write_text(CRASH)
    status, output, _ = python.attempt("class/crash.py", "--n", 2, "--json")
    assert (status, "crashed" in json.loads(output)["failure"]) == (1, True)
    status, output, _ = python.attempt("class/crash.py", "sweep", "--n", "2,1", "--out", "-")
    assert (status, [b",true," in line for line in output.splitlines()]) == (1, [False, False, True])
    graphs = "[cs.generate(n=2), cs.generate(n=1)]"
    (python.folder / "task.py").write_text(f"import congestsim as cs\ntask = cs.Assignment(graphs={graphs})")
    assert b"crash.py,false,1,2," in script_of(python)("mark", "task.py", "class", "--out", "-")


@each_part("wheel-linux-")
def test_a_linux_wheel_needs_only_what_its_tag_allows(part):
    wheel = Wheel(part)
    shown = subprocess.check_output([WORK / "tools/bin/auditwheel", "show", wheel.path], text=True)
    machine = wheel.platform.removeprefix("linux-")
    glibc = re.search(rf'platform tag: "manylinux_2_(\d+)_{machine}"', " ".join(shown.split()))
    assert glibc and int(glibc[1]) <= 28, shown


@each_part("wheel-linux-x86_64-")
@pytest.mark.parametrize("path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_needs_only_the_wheel(python, path):
    """A kernel would bring packages of its own, so the cells run as a script."""
    code = []
    for cell in json.loads(path.read_text())["cells"]:
        first, _, rest = "".join(cell["source"]).partition("\n")
        if first.startswith("%%writefile"):
            (python.folder / first.split()[1]).write_text(rest)
        elif cell["cell_type"] == "code":
            code += [first, rest]
    (python.folder / "lesson.py").write_text("\n".join([*code, "print('the end')"]))
    assert python("lesson.py").endswith(b"the end\n")
