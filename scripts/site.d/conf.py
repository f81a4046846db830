"""How Sphinx makes the site. The Markdown stays as a code host shows it, and this adds the rest."""

import os
import re
import shutil
from itertools import groupby
from pathlib import Path
from typing import Any

import congestsim

ROOT = Path(__file__).parents[2]

project = "congestsim"
release = congestsim.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs/**", "notebooks/*.ipynb"]
# Sphinx follows links through every folder that is not excluded, and Wine's has one to the system's root.
exclude_patterns = ["build", "build-*", "dist", ".*"]
default_role = "literal"
highlight_language = "none"
smartquotes = False
myst_heading_anchors = 4
# The notebooks hold their outputs, and the tests keep those true.
nb_execution_mode = "off"
autodoc_member_order = "bysource"
autodoc_default_options = {"members": True, "undoc-members": True, "show-inheritance": True}
# The reference follows this list, and a reader wants the functions before the classes.
congestsim.__all__.sort(key=lambda name: name[0].isupper())
python_maximum_signature_line_length = 90
python_use_unqualified_type_names = True

html_theme = "furo"
html_title = "congestsim"
html_show_copyright = False
html_copy_source = False
html_static_path = ["site.css"]
html_css_files = ["site.css"]

LINK = re.compile(r"\]\((?!https?:)([^)#]+)([^)]*)\)")

REFERENCE = """
```{eval-rst}
.. automodule:: congestsim

.. automodule:: congestsim.protocols
```
"""


def contents() -> str:
    """The menu: each page under the last heading of the index that names it, and then the notebooks."""
    headings = {"docs/index.md": "Start"}
    for section in ("Start\n" + (ROOT / "docs/index.md").read_text()).split("\n## "):
        for target, _ in LINK.findall(section):
            page = (ROOT / "docs" / target).resolve().relative_to(ROOT).as_posix()
            headings.pop(page, None)
            headings[page] = section.partition("\n")[0]
    headings |= {f"notebooks/{path.name}": "Notebooks" for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
    return "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {heading}\n\n" + "\n".join(pages) + "\n```\n"
        for heading, pages in groupby(headings, headings.get)
    )


def playground_link(text: str, page: Path, address: str = "") -> str:
    """As HTML, since Sphinx knows nothing of that page. The tests follow these links."""
    up = "../" * (len(page.relative_to(ROOT).parts) - 1)
    return f'<a href="{up}playground.html{address.replace("&", "&amp;")}">{text}</a>'


def page_of(algorithm: str) -> Path:
    pages = sorted(ROOT.glob("docs/algorithms/*.md"))
    return max(pages, key=lambda page: (page.stem == algorithm, page.read_text().count(f"`{algorithm}`")))


def lessons(page: Path) -> str:
    script = (ROOT / "congest/playground/lessons.js").read_text()
    links = [
        playground_link(title, page, "#" + address)
        for title, address, names in re.findall(
            r'\["([^"]+)",\s+"((?:algo|program)=([\w,-]+)[^"]*)"\]', script
        )
        if page in map(page_of, names.split(","))
    ]
    if not links:
        raise ValueError(f"the playground has no lesson for {page.name}")
    return f"Watch it in the playground: {'; '.join(links)}."


def with_folders_packed(text: str, page: Path, archives: Path) -> str:
    """A site cannot list a folder of the source, so it offers the folder as an archive."""

    def pack(link: re.Match[str]) -> str:
        folder = (page.parent / link[1]).resolve()
        if not folder.is_dir():
            return link[0]
        archive = Path(shutil.make_archive(str(archives / folder.name), "zip", folder.parent, folder.name))
        return f"](/{archive.relative_to(ROOT).as_posix()})"

    return LINK.sub(pack, text)


def adapt(app: Any, name: str, source: list[str]) -> None:
    page = ROOT / f"{name}.md"
    if not page.exists():
        return
    title, _, text = with_folders_packed(source[0], page, Path(app.doctreedir)).partition("\n")
    if name == root_doc:
        text = f"\n**{playground_link('Open the playground', page)}**\n{text}{contents()}"
    elif name == "docs/python-reference":
        text += REFERENCE
    elif page.parent.name == "algorithms":
        text = f"\n{lessons(page)}\n{text}"
    # The workflow that publishes the site sets this, and publishes the downloads there too.
    if name in (root_doc, "docs/install") and (repository := os.environ.get("CONGEST_REPOSITORY")):
        text = f"\n**[Download the latest release]({repository}/releases/latest)**\n{text}"
    source[0] = f"{title}\n{text}"


def add_front_page(app: Any, _: Exception | None) -> None:
    shutil.copy(Path(app.outdir) / "README.html", Path(app.outdir) / "index.html")


def setup(app: Any) -> None:
    app.connect("source-read", adapt)
    app.connect("build-finished", add_front_page)
