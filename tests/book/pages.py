"""The book's pages, from its table of contents."""

import re
from importlib import import_module

import matplotlib.pyplot as plt
import pytest
import yaml

from trsp.study.locations import ROOT

_TOC = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
_FILES = [_TOC["root"], *(chapter["file"] for part in _TOC["parts"] for chapter in part["chapters"])]
PAGES = [file for file in _FILES if file.startswith("book/")]
NOTEBOOKS = [file for file in _FILES if file not in PAGES]
CHAPTERS = [chapter["file"] for part in _TOC["parts"] if "numbered" in part for chapter in part["chapters"]]


def source(page):
    return (ROOT / f"{page}.md").read_text(encoding="utf-8")


def code_cells(page):
    """The code of each cell, be it written there or loaded from a file."""
    cells = re.findall(r"^```\{code-cell\}.*?\n((?::\w+:[^\n]*\n)*)(.*?)^```$", source(page), re.S | re.M)
    files = [re.search(r":load: (\S+)", options) for options, _ in cells]
    return [
        ((ROOT / page).parent / file[1]).read_text(encoding="utf-8") if file else code
        for file, (_, code) in zip(files, cells, strict=True)
    ]


def beside(file):
    """A module that lives with the book's pages, such as "shared/claims"."""
    path = ROOT / "book" / file
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(path.parent)
        return import_module(path.name)


def run_page(page, until=None):
    """The names that a page's cells define, all of them or up to the one that defines `until`."""
    names = {}
    plt.switch_backend("agg")
    with plt.rc_context():
        for cell in code_cells(page):
            if until not in names:
                exec(cell, names)
    return names
