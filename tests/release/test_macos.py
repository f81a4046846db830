"""Linux cannot run what is built for macOS, so these tests read the files as its loader would."""

import hashlib
import re
import struct
import subprocess
import zipfile

import pytest
from platforms import DIST, Wheel, each_part

each_binary = each_part("macos-", "wheel-macos-")
each_wheel = each_part("wheel-macos-")


@pytest.fixture
def binary(part, tmp_path):
    if not part.startswith("wheel-"):
        return DIST / f"congestsim-{part}"
    # Every version of Python imports a module by this name.
    with zipfile.ZipFile(Wheel(part).path) as wheel:
        return tmp_path / wheel.extract("congestsim/_core.so", tmp_path)


def headers(path):
    return subprocess.check_output(["llvm-objdump-19", "--private-headers", path], text=True)


def exports(path):
    command = ["llvm-nm-19", "--just-symbol-name", "--extern-only", "--defined-only", path]
    return set(subprocess.check_output(command, text=True).split())


@each_binary
def test_it_is_for_macos_13_on_arm(part, binary):
    kind = "BUNDLE" if part.startswith("wheel-") else "EXECUTE"
    assert re.search(rf"MH_MAGIC_64 +ARM64 +ALL +0x00 +{kind} ", headers(binary))
    assert re.findall(r"platform (\w+)\s+sdk \S+\s+minos (\S+)", headers(binary)) == [("macos", "13.0")]


@each_binary
def test_it_loads_only_libraries_of_the_system(part, binary):
    loaded = re.findall(r"cmd LC_\w+_DYLIB\s+cmdsize \d+\s+name (\S+)", headers(binary))
    assert set(loaded) == {"/usr/lib/libSystem.B.dylib", "/usr/lib/libiconv.2.dylib"}


@each_binary
def test_its_signature_has_the_hash_of_every_page(part, binary):
    """macOS on Arm kills a process that touches a page with no signature, or with another hash."""
    place = re.search(r"LC_CODE_SIGNATURE\s+cmdsize 16\s+dataoff (\d+)\s+datasize (\d+)", headers(binary))
    start, size = map(int, place.groups())
    content = binary.read_bytes()
    code, signature = content[:start], content[start:]
    magic, _, _, first_slot, offset = struct.unpack_from(">5I", signature)
    assert (magic, first_slot, len(signature)) == (0xFADE0CC0, 0, size)

    directory = signature[offset:]
    magic, flags, table, pages, limit, hash_type, page_bits = struct.unpack_from(">I8x2I8x2IxBxB", directory)
    ad_hoc, sha256, page = 2, 2, 2**page_bits
    assert (magic, flags & ad_hoc, hash_type, limit) == (0xFADE0C02, ad_hoc, sha256, len(code))
    hashes = b"".join(hashlib.sha256(code[at : at + page]).digest() for at in range(0, len(code), page))
    assert directory[table : table + 32 * pages] == hashes


@each_wheel
def test_python_has_every_symbol_that_the_module_leaves_undefined(part, binary):
    """The linker leaves any symbol that it cannot find to the process, even one that is nowhere."""
    command = ["llvm-objdump-19", "--macho", "--bind", "--lazy-bind", binary]
    wanted = set(re.findall(r"flat-namespace +(\S+)", subprocess.check_output(command, text=True)))
    offered = exports(Wheel(part).base / "bin/python")
    assert "_PyErr_Occurred" in wanted and wanted - offered == set()


@each_wheel
def test_the_module_was_compiled_for_the_python_of_its_tag(part, binary):
    """The wheels share a build folder, and pybind11 refuses any version but the one whose number it holds."""
    versions = set(re.findall(rb"\0(3\.1\d)\0", binary.read_bytes()))
    assert versions == {part.rpartition("-")[2].encode()}


@each_wheel
def test_the_module_keeps_its_libraries_to_itself(part, binary):
    """macOS would replace a weak symbol of the module's libc++ with that of the system's own."""
    assert exports(binary) == {"_PyInit__core"} and "BINDS_TO_WEAK" not in headers(binary)


@each_wheel
def test_pip_takes_the_wheel_for_a_mac_and_finds_what_it_requires(part, tmp_path):
    Wheel(part).download_requirements(tmp_path)
    assert list(tmp_path.glob("numpy-*-macosx_*_arm64.whl"))
