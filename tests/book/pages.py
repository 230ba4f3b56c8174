"""The book's pages, from its table of contents."""

import re

import yaml

from trsp.study.locations import ROOT

_TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
PAGES = [_TOC["root"], *(chapter["file"] for part in _TOC["parts"] for chapter in part["chapters"])]
CHAPTERS = [chapter["file"] for part in _TOC["parts"] if "numbered" in part for chapter in part["chapters"]]


def source(page):
    return (ROOT / f"{page}.md").read_text(encoding="utf-8")


def code_cells(page):
    return re.findall(
        r"^```\{code-cell\}.*?\n(?::tags:.*?\n)?(.*?)^```$", source(page), re.DOTALL | re.MULTILINE
    )
