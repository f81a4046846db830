"""The wheels and the source package are fit for a package index."""

import email
import os
import re
import subprocess
import tarfile
import zipfile

from conftest import ROOT
from platforms import DIST, WHEEL_TAGS, WORK, Wheel, each_part

WHEELS = [f"wheel-{platform}-" for platform in WHEEL_TAGS]
each_package = each_part("source", *WHEELS)
TOOLS = WORK / "tools/bin"


def package(part):
    if part != "source":
        return Wheel(part).path
    (path,) = DIST.glob("congestsim-*.tar.gz")
    return path


def member(path, ending):
    """The text of the file in a wheel whose name ends so."""
    with zipfile.ZipFile(path) as wheel:
        (name,) = (name for name in wheel.namelist() if name.endswith(ending))
        return wheel.read(name).decode()


def metadata(part):
    path = package(part)
    if part != "source":
        return member(path, ".dist-info/METADATA")
    with tarfile.open(path) as archive:
        return archive.extractfile(path.name.replace(".tar.gz", "/PKG-INFO")).read().decode()


@each_package
def test_twine_accepts_it(part):
    subprocess.run([TOOLS / "twine", "check", "--strict", package(part)], check=True)


@each_package
def test_its_page_is_the_readme_with_no_link_that_leads_nowhere(part, tmp_path):
    fields = email.message_from_string(metadata(part))
    (tmp_path / "page.md").write_text(fields.get_payload())
    page = subprocess.check_output(
        [TOOLS / "python", "-m", "readme_renderer", tmp_path / "page.md"], text=True
    )
    assert fields["Description-Content-Type"] == "text/markdown"
    assert "counts every round, message and bit" in page and "<table>" in page
    repository = os.environ.get("CONGEST_REPOSITORY")
    addresses = re.findall(r'(?:href|src)="([^#"]+)', page)
    assert bool(addresses) == bool(repository)
    for address in addresses:
        own = re.fullmatch(rf"{re.escape(repository)}/(?:blob|raw)/v{fields['Version']}/(.+)", address)
        assert own and (ROOT / own[1]).exists(), address


@each_part(*WHEELS)
def test_a_wheel_has_one_module_under_a_name_that_its_python_imports(part):
    with zipfile.ZipFile(Wheel(part).path) as wheel:
        modules = [name for name in wheel.namelist() if name.endswith((".so", ".pyd"))]
    assert modules == ["congestsim/_core.pyd" if "windows" in part else "congestsim/_core.so"]


@each_part(*WHEELS)
def test_a_wheel_has_its_tag_and_the_licences_of_its_libraries(part):
    wheel = Wheel(part)
    assert re.findall(r"^Tag: (.*)", member(wheel.path, ".dist-info/WHEEL"), re.M) == [wheel.tag]
    assert "== Expat ==" in member(wheel.path, "congestsim/THIRD-PARTY-LICENCES.txt")
