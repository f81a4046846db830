"""Installs the parts of a release in temporary folders, and says how to start each there.

In CONGEST_PARTS, `scripts/release` names its parts, and `scripts/check-compilers` its build folder.
"""

import atexit
import functools
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from conftest import ROOT

PARTS = os.environ.get("CONGEST_PARTS", "").split()
DIST = ROOT / "dist"
WORK = ROOT / "build-release"
# Spaces, and letters that no one code page of Windows has.
AWKWARD = "Übung 1 Дерево 木"

# With no PATH there is no compiler, and with no PYTHONPATH no package from the checkout.
BARE = {"PATH": "/nonexistent", "LANG": "C.UTF-8"}
WINE = {
    "PATH": "/usr/bin:/bin",
    "LANG": "C.UTF-8",
    "WINEPREFIX": str(WORK / "wine"),
    "WINEDEBUG": "-all",
    # Without these, Wine offers to download .NET and a browser, adds menu entries, and debugs a crash.
    "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe,winedbg.exe=",
}
# From 3.12 on, Python prefers two calls that Wine 8 lacks, to copy files and to find the system's version.
AVOID_GAPS_IN_WINE = "import _winapi, sys; vars(_winapi).pop('CopyFile2', None); sys.modules['_wmi'] = None"


def each_part(*kinds):
    """Runs a test for each part whose name starts with one of these. With no such part, there is no test."""
    parts = [part for part in PARTS if part.startswith(kinds)]
    return pytest.mark.parametrize("part", parts) if parts else lambda test: None


@dataclass
class Command:
    """A program, with the folder in which it runs."""

    words: list
    folder: Path
    environment: dict = field(default_factory=BARE.copy)

    def start(self, *arguments, **options):
        streams = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        words = [*self.words, *map(str, arguments)]
        return subprocess.Popen(words, cwd=self.folder, env=self.environment, **(streams | options))

    def attempt(self, *arguments, given=b"", **options):
        """The exit status, the standard output and the standard error."""
        with self.start(*arguments, **options) as process:
            try:
                output, errors = process.communicate(given, timeout=900)
            finally:
                process.kill()
        return process.returncode, output, errors

    def __call__(self, *arguments, **options):
        status, output, errors = self.attempt(*arguments, **options)
        assert status == 0, (output + errors).decode(errors="replace")
        return output


@functools.cache
def start_wine():
    """Wine's services would hold the pipes of the first program, and be started again for every other."""
    # Without it, one start in thousands fails: the heap's random place covers a page that Windows fixes.
    assert Path("/usr/lib/wine/wine64-preloader").exists(), "Wine needs its preloader"
    Path(WINE["WINEPREFIX"]).mkdir(exist_ok=True)
    quiet = {"env": WINE} | dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
    subprocess.run(["wineserver", "--persistent=600"], **quiet)
    atexit.register(subprocess.run, ["wineserver", "--kill"], **quiet)
    subprocess.run(["wine", "winecfg", "-v", "win10"], check=True, **quiet)


def new_folder(home):
    (home / AWKWARD).mkdir()
    return home / AWKWARD


def install_program(part, home):
    folder = new_folder(home)
    if part.startswith("build-"):
        return Command([ROOT / part / "congestsim"], folder)
    if part == "windows-x86_64":
        start_wine()
        program = shutil.copy(DIST / f"congestsim-{part}.exe", new_folder(folder) / "congestsim.exe")
        return Command(["wine", program], folder, WINE)
    program = shutil.copy(DIST / f"congestsim-{part}", home / "congestsim")
    if part == "linux-aarch64":
        return Command([shutil.which("qemu-aarch64"), program], folder)
    # This root has no C library, no /proc and no /dev.
    bare_root = [shutil.which("unshare"), "--map-root-user", f"--root={home}", f"--wd=/{AWKWARD}"]
    return Command([*bare_root, "/congestsim"], folder)


@functools.cache
def install_wheel(part, scratch):
    """The interpreter of a new virtual environment that has the wheel and what it requires."""
    _, system, version = part.split("-")
    home = scratch / part
    home.mkdir()
    folder, base = new_folder(home), WORK / f"python-{system}-{version}"
    platform = {"linux": "manylinux_2_28_x86_64", "windows": "win_amd64"}[system]
    (wheel,) = DIST.glob(f"congestsim-*-cp{version.replace('.', '')}-{platform}.whl")
    download = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary=:all:", "--dest", home]
    older = ["--platform=manylinux2014_x86_64", "--platform=manylinux_2_27_x86_64"] * (system == "linux")
    subprocess.run(
        [*download, f"--python-version={version}", f"--platform={platform}", *older, wheel], check=True
    )
    if system == "linux":
        Command([base / "bin/python"], folder)("-m", "venv", "venv")
        python = Command([folder / "venv/bin/python"], folder)
    else:
        start_wine()
        (base / "Lib/sitecustomize.py").write_text(AVOID_GAPS_IN_WINE)
        # NumPy needs more of the C library than Wine's has, and conda's Python brings Microsoft's.
        libraries = WINE["WINEDLLOVERRIDES"] + ";ucrtbase=n,b"
        environment = WINE | {"WINEPATH": f"{base};{base}/Library/bin", "WINEDLLOVERRIDES": libraries}
        Command(["wine", base / "python.exe"], folder, environment)("-m", "venv", "venv")
        python = Command(["wine", folder / "venv/Scripts/python.exe"], folder, environment)
    python("-m", "pip", "install", "--no-index", "--no-compile", "--find-links", "..", "congestsim")
    return python
