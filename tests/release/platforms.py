"""Installs the parts of a release in temporary folders, and says how to start each there.

In CONGEST_PARTS, `scripts/release` names its parts, and `scripts/check-compilers` its build folder. A release
that was made on another machine has two more: `native` is its program for this system, and `wheel-native`
the wheel that is installed in this Python.
"""

import atexit
import functools
import os
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from conftest import BUILD, ROOT

PARTS = os.environ.get("CONGEST_PARTS", "").split()
DIST = ROOT / "dist"
WORK = ROOT / "build-release"
# Spaces, and letters that no one code page of Windows has.
AWKWARD = "Übung 1 Дерево 木"

# With no PATH there is no compiler, and with no PYTHONPATH no package from the checkout.
BARE = {"PATH": "/nonexistent", "LANG": "C.UTF-8"}
NATIVE = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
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

WHEEL_TAGS = {
    "linux-x86_64": "manylinux_2_28_x86_64",
    "linux-aarch64": "manylinux_2_28_aarch64",
    "windows-x86_64": "win_amd64",
    "macos-arm64": "macosx_13_0_arm64",
}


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


@functools.cache
def native_program():
    """A copy under the program's usual name, which its messages quote."""
    system = {"darwin": "macos", "win32": "windows"}.get(sys.platform, sys.platform)
    (download,) = DIST.glob(f"congestsim-{system}-{platform.machine().replace('AMD64', 'x86_64')}*")
    program = shutil.copy(download, WORK / f"congestsim{download.suffix}")
    program.chmod(0o755)
    return program


def reference_program(folder):
    if "native" in PARTS:
        return Command([native_program()], folder, NATIVE)
    return Command([BUILD / "congestsim"], folder)


def install_program(part, home):
    folder = new_folder(home)
    if part == "native":
        return reference_program(folder)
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


class Wheel:
    """The file of a part such as `wheel-linux-x86_64-3.12`, and the Python that it was built for."""

    def __init__(self, part):
        self.platform, self.version = part.removeprefix("wheel-").rsplit("-", 1)
        abi = "cp" + self.version.replace(".", "")
        self.tag = f"{abi}-{abi}-{WHEEL_TAGS[self.platform]}"
        (self.path,) = DIST.glob(f"congestsim-*-{self.tag}.whl")
        self.base = WORK / f"python-{self.platform}-{self.version}"

    def download_requirements(self, folder):
        tag = WHEEL_TAGS[self.platform]
        # From the tag of a Linux, pip does not infer the older ones.
        tags = {tag, tag.replace("_2_28", "_2_27"), tag.replace("_2_28", "2014")}
        wanted = [f"--python-version={self.version}", *(f"--platform={tag}" for tag in tags)]
        download = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary=:all:"]
        subprocess.run([*download, *wanted, "--dest", folder, self.path], check=True)


def emulated_python(base):
    """A script that Python takes for its own program, so that it also starts its children under QEMU."""
    script = base / "bin/emulated"
    emulator = f'{shutil.which("qemu-aarch64")} -L "{base}/aarch64-conda-linux-gnu/sysroot"'
    script.write_text(f'#!/bin/sh\nexec {emulator} -0 "$0" "{base}/bin/python" "$@"\n')
    script.chmod(0o755)
    return script


@functools.cache
def install_wheel(part, scratch):
    """The interpreter of a new virtual environment that has the wheel and what it requires."""
    if part == "wheel-native":
        return Command([Path(sys.executable)], scratch, NATIVE)
    wheel, home = Wheel(part), scratch / part
    home.mkdir()
    folder, base = new_folder(home), wheel.base
    wheel.download_requirements(home)
    if wheel.platform == "windows-x86_64":
        start_wine()
        (base / "Lib/sitecustomize.py").write_text(AVOID_GAPS_IN_WINE)
        # NumPy needs more of the C library than Wine's has, and conda's Python brings Microsoft's.
        libraries = WINE["WINEDLLOVERRIDES"] + ";ucrtbase=n,b"
        environment = WINE | {"WINEPATH": f"{base};{base}/Library/bin", "WINEDLLOVERRIDES": libraries}
        Command(["wine", base / "python.exe"], folder, environment)("-m", "venv", "venv")
        python = Command(["wine", folder / "venv/Scripts/python.exe"], folder, environment)
    else:
        maker = emulated_python(base) if wheel.platform == "linux-aarch64" else base / "bin/python"
        Command([maker], folder)("-m", "venv", "venv")
        python = Command([folder / "venv/bin/python"], folder)
    python("-m", "pip", "install", "--no-index", "--no-compile", "--find-links", "..", "congestsim")
    return python
