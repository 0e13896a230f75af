"""Runs the manual's Python examples and the notebook."""

import inspect
import re

import matplotlib.pyplot as plt
import nbformat
import pytest
from case_data import CHECKOUT
from nbclient import NotebookClient

import panelbreaks as pb

PACKAGE = CHECKOUT / "python-package"
PAGES = [*CHECKOUT.glob("README.md"), PACKAGE / "README.md", *sorted(CHECKOUT.glob("docs/**/*.md"))]
ESTIMATORS = [name for name in pb.__all__ if name.endswith(("_breaks", "_tests"))]


def examples(page):
    """The blocks fenced as `python`. One fenced as `py` is a sketch, and is not run."""
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")
@pytest.mark.parametrize(
    "page", [page for page in PAGES if examples(page)], ids=lambda p: str(p.relative_to(CHECKOUT))
)
def test_the_examples_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    try:
        for number, code in enumerate(examples(page), 1):
            exec(compile(code, f"{page.name}, example {number}", "exec"), names)
    finally:
        plt.close("all")


def test_the_notebook_runs_and_shows_each_figure_once(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(PACKAGE / "examples" / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in notebook.cells:
        shown = [kind for output in cell.get("outputs", ()) for kind in output.get("data", ())]
        assert shown.count("image/png") == (".plot(" in cell.source)
        assert "text/html" in shown or ".summary()" not in cell.source


@pytest.mark.parametrize("name", ESTIMATORS)
def test_the_reference_has_every_argument(name):
    reference = (CHECKOUT / "docs" / "reference.md").read_text("utf-8")
    for argument in inspect.signature(getattr(pb, name)).parameters:
        assert f"`{argument}`" in reference
