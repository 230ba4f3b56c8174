"""Tables and sentences for a notebook or a page of the book."""

import base64
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from html import escape
from typing import Any

import pandas as pd
from IPython import display as ipython
from pandas.io.formats.style import Styler

DASH = "–"


def say(*sentences: str) -> None:
    """Show Markdown, so that prose can quote computed numbers and depend on them."""
    shown: Any = ipython  # Its functions have no annotations.
    shown.display(shown.Markdown(" ".join(" ".join(sentences).split())))


def listed(items: Iterable[object], last: str = "and") -> str:
    """Join `items` as a sentence does: a, b and c."""
    *others, final = [*map(str, items)] or ["none"]
    return f"{', '.join(others)} {last} {final}" if others else final


def counted(number: float, noun: str) -> str:
    """A number with its noun, singular or plural."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


@dataclass(frozen=True)
class Table:
    """A captioned table that shows as HTML, with links to itself as CSV and as LaTeX."""

    name: str
    """The stem of the downloaded files' names."""
    caption: str
    cells: pd.DataFrame
    formats: Mapping[Any, str] = field(default_factory=dict)
    """Format strings by column, such as "{:.1f}". A missing value shows as a dash."""
    data: pd.DataFrame | None = None
    """The numbers for the CSV file, where `cells` holds text made from them."""

    def csv(self) -> str:
        return (self.cells if self.data is None else self.data).to_csv(
            lineterminator="\n", float_format="%.10g"
        )

    def latex(self) -> str:
        """A `tabular` for the booktabs package."""
        columns = "l" * self.cells.index.nlevels + "r" * len(self.cells.columns)
        return str(self._styler("latex").to_latex(hrules=True, multicol_align="c", column_format=columns))

    def _styler(self, language: str) -> Any:
        text = self.cells.astype(object)
        text.columns = text.columns.set_names([None] * text.columns.nlevels)
        for column in text.columns:
            text[column] = text[column].map(self.formats.get(column, "{}").format, na_action="ignore")
        styler: Any = Styler(
            text.astype(object).fillna(DASH), uuid=self.name, cell_ids=False, escape=language
        )
        return styler.format_index(escape=language).format_index(escape=language, axis=1)

    def _repr_html_(self) -> str:
        links = " · ".join(
            f'<a download="{self.name}.{suffix}" href="data:text/plain;charset=utf-8;base64,'
            f'{base64.b64encode(text.encode()).decode()}">{label}</a>'
            for label, suffix, text in (("CSV", "csv", self.csv()), ("LaTeX", "tex", self.latex()))
        )
        return (
            f'<div class="study-table"><p class="study-caption">{escape(self.caption)} '
            f'<span class="study-downloads">{links}</span></p>'
            f'<div class="study-scroll" tabindex="0">{self._styler("html").to_html()}</div></div>'
        )

    def __repr__(self) -> str:
        return f"{self.caption}\n{self.cells.to_string()}"
