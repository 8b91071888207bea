"""Every relative link in the Markdown files leads to a file, and to a heading in it if it names one."""

import re
from pathlib import Path

import pytest

from tests.support import ROOT

PATTERNS = "*.md", "docs/**/*.md", "examples/**/*.md", "tests/**/*.md"
PAGES = sorted(page for pattern in PATTERNS for page in ROOT.glob(pattern))


def prose(page: Path) -> str:
    return re.sub(r"(?ms)^```.*?^```$", "", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page: Path) -> list[str]:
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    links = re.findall(r"\]\(([^)\s]+)", text) + re.findall(r"(?m)^\[[^]]+\]: (\S+)", text)
    return [link for link in links if not re.match(r"\w+:", link) and not resolves(page, link)]


def resolves(page: Path, link: str) -> bool:
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_resolve(page: Path) -> None:
    assert broken_links(page) == []


def test_a_broken_link_is_found(tmp_path: Path) -> None:
    page = tmp_path / "page.md"
    sound = "# A plant's `week`\n[a](#a-plants-week) [b](page.md#a-plants-week) [c](https://highs.dev)\n"
    page.write_text(sound + "```sh\n# code\n```\n[d](#code) ![e](lost.png)\n[f]: page.md#day\n")
    assert broken_links(page) == ["#code", "lost.png", "page.md#day"]
