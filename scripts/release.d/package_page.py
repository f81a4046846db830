"""Makes the README into the package's page. pyproject.toml has the build call this.

A package index has none of the files that the README links to. If CONGEST_REPOSITORY is the project's address
on GitHub, the links lead to this version's tag there. If not, only their words remain, and pictures go.
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

RELATIVE_LINK = re.compile(r"(?P<picture>!?)\[(?P<words>[^][]*)\]\((?!#|\w+:)(?P<path>[^)]+)\)")


def dynamic_metadata(_settings: Mapping[str, Any], project: Mapping[str, Any]) -> dict[str, Any]:
    repository = os.environ.get("CONGEST_REPOSITORY")

    def absolute(path: str, view: str = "blob") -> str:
        return f"{repository}/{view}/v{project['version']}/{path}"

    def mend(link: re.Match[str]) -> str:
        picture, words, path = link.groups()
        if not repository:
            return "" if picture else words
        return f"{picture}[{words}]({absolute(path, 'raw' if picture else 'blob')})"

    page = RELATIVE_LINK.sub(mend, Path("README.md").read_text(encoding="utf-8"))
    urls = {
        "Source": repository,
        "Documentation": absolute("docs/index.md"),
        "Changelog": absolute("CHANGELOG.md"),
    }
    return {"readme": {"text": page, "content-type": "text/markdown"}, "urls": urls if repository else {}}
