"""A Sphinx extension that offers each chapter as a notebook, and opens it on Colab or Binder.

The theme's own download keeps MyST directives, which Jupyter cannot show, and its launch buttons
need a notebook in the repository. Ours point at the branch that holds the built book.
"""

import os
import re
from pathlib import Path
from textwrap import dedent

import nbformat
from sphinx.directives.code import LiteralIncludeReader
from sphinx.errors import ConfigError

BRANCH = "gh-pages"

_DIRECTIVE = re.compile(
    r"^(?P<fence>```|:::)\{(?P<name>[\w-]+)\} ?(?P<argument>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence)$",
    re.MULTILINE | re.DOTALL,
)
_LINK_TO_PAGE = re.compile(r"\[([^\]]+)\]\([\w./-]+\.md(?:#[\w-]+)?\)")
_REFERENCE = re.compile(r"\{ref\}`[\w-]+`")
_INSTALL = """from importlib.util import find_spec

if find_spec("trsp") is None:
    %pip install --quiet git+https://github.com/{repository}"""


def repository():
    """OWNER/NAME on GitHub, or nothing where the book has no address."""
    name = os.environ.get("TRSP_REPOSITORY", "")
    if name and not re.fullmatch(r"[\w.-]+/[\w.-]+", name):
        raise ConfigError(f"TRSP_REPOSITORY is {name!r}, but should be OWNER/NAME")
    return name


def plain_markdown(text, folder, config):
    """MyST as the Markdown that every notebook viewer shows."""

    def plain(directive):
        name, argument, body = directive["name"], directive["argument"], directive["body"].strip()
        if name == "literalinclude":
            options = dict(re.findall(r":([\w-]+): *(.*)", directive["options"]))
            options.pop("dedent", None)
            source, _ = LiteralIncludeReader(folder / argument, options, config).read()
            return f"```python\n{dedent(source)}```"
        if name == "solution-end":
            return ""
        title = name.removesuffix("-start").capitalize() if name != "admonition" else argument
        return f"**{title}.** {body}"

    return _REFERENCE.sub("see the exercises", _LINK_TO_PAGE.sub(r"\1", _DIRECTIVE.sub(plain, text)))


def write_notebook(app, page, target):
    notebook = nbformat.read(Path(app.outdir).parent / "jupyter_execute" / f"{page}.ipynb", 4)
    folder = Path(app.env.doc2path(page)).parent
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = plain_markdown(cell.source, folder, app.config)
        hidden = "remove-input" in cell.metadata.get("tags", ())
        cell.metadata = {"jupyter": {"source_hidden": True}} if hidden else {}
    if repository():
        notebook.cells.insert(0, nbformat.v4.new_code_cell(_INSTALL.format(repository=repository())))
    notebook.cells = [cell for cell in notebook.cells if cell.source.strip()]
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def launch_buttons(path):
    addresses = {
        "Colab": f"https://colab.research.google.com/github/{repository()}/blob/{BRANCH}/{path}",
        "Binder": f"https://mybinder.org/v2/gh/{repository()}/{BRANCH}?labpath={path}",
    }
    links = [
        {"type": "link", "text": name, "tooltip": f"Open on {name}", "icon": "fas fa-play", "url": address}
        for name, address in addresses.items()
    ]
    group = {"type": "group", "tooltip": "Run this page", "icon": "fas fa-rocket", "label": "launch-buttons"}
    return group | {"buttons": links}


def offer_notebook(app, page, template, context, doctree):
    if "kernelspec" not in app.env.metadata.get(page, {}):
        return
    path = f"_sources/{page}.ipynb"
    write_notebook(app, page, Path(app.outdir, path))
    context["ipynb_source"] = f"{page}.ipynb"
    if repository():
        context["header_buttons"].append(launch_buttons(path))


def write_binder_environment(app, error):
    if repository() and not error:
        Path(app.outdir, "requirements.txt").write_text(f"git+https://github.com/{repository()}\n")
        Path(app.outdir, "runtime.txt").write_text("python-3.11\n")


def setup(app):
    # After the theme has made its list of buttons (500), and before it fills it (501).
    app.setup_extension("sphinx_book_theme")
    app.connect("html-page-context", offer_notebook, priority=500)
    app.connect("build-finished", write_binder_environment)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
