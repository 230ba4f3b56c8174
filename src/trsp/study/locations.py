"""Where the book, the notebooks and the published results are, in a checkout and in a wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_BUNDLED = PACKAGE / "bundled"

ROOT = _BUNDLED if _BUNDLED.is_dir() else PACKAGE.parents[1]
NOTEBOOKS = ROOT / "notebooks"
PUBLISHED = ROOT / "results"
PAPER_TABLES = PUBLISHED / "paper-tables.csv"


def holds_published(folder: Path) -> bool:
    """Whether `folder` is the `results/` of this installation or of any other checkout."""
    return (folder / PAPER_TABLES.name).exists()
