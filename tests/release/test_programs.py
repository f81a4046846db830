"""Each program of a release gives the bytes that the checkout's own build gives."""

import dataclasses
import re
import shutil
import signal
import subprocess
import time

import pytest
from conftest import BUILD
from platforms import DIST, Command, each_part, install_program
from sessions import SESSIONS, differences

each_program = each_part("linux-", "windows-", "build-")


@each_part("linux-", "windows-", "build-", "native")
@pytest.mark.parametrize("session", SESSIONS)
def test_a_session_gives_the_same_bytes(part, session, tmp_path):
    """The sessions audit their traces. Those are the same bytes, so each platform audits every other's."""
    assert differences(session, install_program(part, tmp_path)) == []


@each_program
def test_a_sweep_holds_its_file_and_resumes_after_it_is_killed(part, tmp_path):
    program = install_program(part, tmp_path)
    plan = "sweep --algo ghs --graph sparse --n 3000 --seeds 150 --threads 1 --out".split()
    path = program.folder / "sweep.csv"
    with program.start(*plan, path.name) as first:
        try:
            while first.poll() is None and not (path.exists() and path.read_bytes().count(b"\n") > 2):
                time.sleep(0.01)
            first.send_signal(signal.SIGSTOP)
            status, _, errors = program.attempt(*plan, path.name)
        finally:
            first.kill()
    assert (status, b"still running" in errors) == (2, True), errors
    status, _, errors = program.attempt(*plan, path.name)
    assert (status, b"already held" in errors) == (0, True), errors
    assert path.read_bytes() == Command([BUILD / "congestsim"], tmp_path)(*plan, "-")


@each_program
def test_a_run_that_is_ended_leaves_no_unfinished_file(part, tmp_path):
    program = install_program(part, tmp_path)
    with program.start("--algo", "loglogn", "--n", "10000", "--trace", "run.jsonl") as job:
        while job.poll() is None and not any(path.stat().st_size for path in program.folder.glob("*.part")):
            time.sleep(0.01)
        job.terminate()
    # Wine's server closes the files a moment later.
    deadline = time.monotonic() + 30
    while list(program.folder.glob("run.*")) and time.monotonic() < deadline:
        time.sleep(0.01)
    assert job.returncode != 0 and list(program.folder.glob("run.*")) == []


@each_part("windows-")
def test_the_devices_and_names_of_windows(part, tmp_path):
    program = install_program(part, tmp_path)
    run = ["--algo", "ghs", "--n", 4]
    program(*run, "--tree", "NUL", "--trace", "Z:" + str(program.folder / "a.jsonl").replace("/", "\\"))
    assert sorted(path.name for path in program.folder.iterdir() if path.is_file()) == ["a.jsonl"]
    assert program.attempt(*run, "--trace", "same", "--html", "SAME")[0] == 2
    program("generate", "--n", 4, "--out", "graph.csv")
    shutil.copy(program.words[-1], program.folder)
    shell = dataclasses.replace(program, words=["wine", "cmd", "/c"])
    status, _, errors = shell.attempt("congestsim --algo ghs --input - --tree graph.csv < graph.csv")
    assert (status, b"is the input" in errors) == (2, True), errors


@each_part("windows-")
def test_the_windows_program_loads_only_libraries_of_the_system(part):
    command = ["llvm-objdump-19", "--private-headers", DIST / f"congestsim-{part}.exe"]
    libraries = set(re.findall(r"DLL Name: (\S+)", subprocess.check_output(command, text=True)))
    assert {name for name in libraries if not name.startswith("api-ms-win-")} <= {
        "KERNEL32.dll",
        "SHELL32.dll",
        "ntdll.dll",
    }
    assert libraries
