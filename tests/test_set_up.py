"""How the scripts and the build behave on a machine that lacks things. Nothing here uses the network."""

import hashlib
import re
import shutil
import subprocess
import tarfile

import pytest
from conftest import ROOT


class Machine:
    """A copy of the scripts, and a PATH with only the shell's tools and the stand-ins that a test adds."""

    def __init__(self, folder):
        self.root, self.bin = folder / "check out", folder / "bin"
        shutil.copytree(ROOT / "scripts", self.root / "scripts")
        self.bin.mkdir()
        for tool in ["bash", "env", "dirname", "getconf", "mkdir", "touch"]:
            (self.bin / tool).symlink_to(shutil.which(tool))

    def add(self, path, script=""):
        path = self.bin / path
        path.parent.mkdir(exist_ok=True)
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)

    def add_build_tools(self, building):
        self.add("make")
        self.add("c++")
        self.add("cmake", f'if [ "$1" = --build ]; then {building}; else touch "$4/Makefile"; fi')
        self.add(self.root / "build/congestsim", 'echo ran "$@"')

    def run(self, script, *arguments):
        words = [self.root / "scripts" / script, *arguments]
        done = subprocess.run(words, env={"PATH": str(self.bin)}, capture_output=True, text=True)
        return done.returncode, done.stdout, done.stderr.splitlines()


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_off_debian_the_missing_tools_are_named_at_once(machine):
    machine.add("ninja")
    status, output, (error,) = machine.run("run")
    assert (status, output) == (1, "")
    assert "CMake" in error and "compiler" in error and "Ninja" not in error


def test_on_debian_the_first_run_shows_one_line_for_packages_and_then_progress(machine):
    machine.add("dpkg-query", '[ "$4" = cmake ] || [ "$4" = g++ ] || echo installed')
    machine.add("apt-get", "echo Unpacking; echo debconf >&2")
    machine.add("sudo", '"$@"')
    machine.add_build_tools("echo '[0/2] Re-checking'; echo '[1/2] Building CXX a'; echo '[2/2] Linking b'")
    status, output, lines = machine.run("run", "--n", "4")
    assert (status, output) == (0, "ran --n 4\n")
    assert [lines[0], *lines[2:]] == ["Installing g++ cmake", "Building: 1/2", "Building: 2/2"]


def test_a_later_run_is_silent_unless_the_build_fails(machine):
    machine.add_build_tools("echo 'no work to do'")
    machine.run("run")
    assert machine.run("run") == (0, "ran\n", [])
    machine.add_build_tools("echo 'a.cpp: error'; exit 1")
    status, output, lines = machine.run("run")
    assert (status, output) == (1, "") and "a.cpp: error" in lines


@pytest.mark.parametrize("script", ["release", "check-compilers"])
def test_a_script_that_needs_conda_says_so(machine, script):
    status, _, (error,) = machine.run(script)
    assert status == 1 and "needs micromamba or conda on the PATH" in error


@pytest.mark.parametrize(
    ("tag", "heading", "cause"),
    [
        ("v1.2.3", "1.2.3", None),
        ("v1.2.30", "1.2.3", "needs v1.2.3"),
        ("1.2.3", "1.2.3", "needs v1.2.3"),
        ("v1.2.3", "1.2.30", "no heading"),
    ],
)
def test_a_tag_must_agree_with_the_version_and_the_changelog(machine, tag, heading, cause):
    for tool in ["sed", "grep"]:
        (machine.bin / tool).symlink_to(shutil.which(tool))
    build_file = re.sub(r"VERSION \S+ LANG", "VERSION 1.2.3 LANG", (ROOT / "CMakeLists.txt").read_text())
    (machine.root / "CMakeLists.txt").write_text(build_file)
    (machine.root / "CHANGELOG.md").write_text(f"# Changelog\n\n## {heading}\n")
    status, _, errors = machine.run("check-tag", tag)
    assert (status, [cause in error for error in errors]) == ((1, [True]) if cause else (0, []))


@pytest.fixture
def configure(tmp_path):
    """Configures without fast_float, and with a local archive in the place of the pinned one."""
    (tmp_path / "header").write_text("// from the archive")
    with tarfile.open(tmp_path / "archive.tar.gz", "w:gz") as archive:
        archive.add(tmp_path / "header", "fast_float-1/include/fast_float/fast_float.h")
    digest = hashlib.sha256((tmp_path / "archive.tar.gz").read_bytes()).hexdigest()

    def configure(*options):
        local = [
            f"-DCONGEST_URL_FastFloat=file://{tmp_path}/archive.tar.gz",
            f"-DCONGEST_SHA256_FastFloat={digest}",
        ]
        without = ["-DCMAKE_DISABLE_FIND_PACKAGE_FastFloat=ON", "-DCONGEST_TESTS=OFF", "-DCONGEST_MPI=OFF"]
        words = ["cmake", "-S", ROOT, "-B", tmp_path / "build", *without, *local, *options]
        done = subprocess.run(words, capture_output=True, text=True)
        return done.returncode, " ".join(done.stderr.split())

    return configure


def test_a_missing_header_library_is_downloaded_once(configure, tmp_path):
    assert configure() == (0, "")
    commands = (tmp_path / "build/compile_commands.json").read_text()
    (folder,) = set(re.findall(r"-isystem \S*/(fetched/\S+)", commands))
    assert (tmp_path / "build" / folder / "fast_float/fast_float.h").read_text() == "// from the archive"
    (tmp_path / "archive.tar.gz").unlink()
    assert configure() == (0, "")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("-DCONGEST_SHA256_FastFloat=" + "0" * 64, "its SHA-256 is"),
        ("-DCONGEST_URL_FastFloat=file:///nonexistent", "download of file:///nonexistent failed"),
        ("-DCONGEST_FETCH=OFF", "missing: FastFloat."),
        ("-DCMAKE_DISABLE_FIND_PACKAGE_ZLIB=ON", "missing: ZLIB, FastFloat."),
    ],
)
def test_a_library_that_cannot_be_had_is_named(configure, tmp_path, option, cause):
    status, errors = configure(option)
    assert status == 1 and cause in errors and "libfast-float-dev" in errors
    assert not list(tmp_path.glob("build/fetched/**/*.h"))


def test_the_downloads_have_the_versions_of_the_conda_environment():
    downloads = re.findall(r"https://\S*/v?(\d+\.\d+\.\d+)", (ROOT / "cmake/fetch.cmake").read_text())
    packages = re.findall(r"\w=([\d.]+)$", (ROOT / "environment.yml").read_text(), re.M)
    assert sorted(downloads) == sorted(packages) != []
