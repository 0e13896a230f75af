"""Runs the manual's Python examples, the notebook and the examples in the help."""

import doctest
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
# Its examples need a session, so tests/spark runs them.
PAGES.remove(CHECKOUT / "docs" / "spark.md")
ESTIMATORS = [name for name in pb.__all__ if name.endswith(("_breaks", "_tests"))]
FUNCTIONS = [getattr(pb, name) for name in pb.__all__ if inspect.isfunction(getattr(pb, name))]
METHODS = [
    method for name, method in inspect.getmembers(pb.Fit, inspect.isfunction) if name[0] != "_"
]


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


@pytest.mark.filterwarnings("ignore::panelbreaks.PanelWarning")
@pytest.mark.parametrize("subject", [pb, pb.Fit, *FUNCTIONS], ids=lambda subject: subject.__name__)
def test_the_help_has_an_example_that_runs(subject, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(subject.__doc__, {}, subject.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    plt.close("all")
    assert attempted > 0
    assert failed == 0


def described_arguments(function):
    """The names that head an entry of its help, or that its sentences quote as code."""
    text = inspect.getdoc(function)
    heads = re.findall(r"^ *(\w+(?:, \w+)*)(?::|$)", text, re.MULTILINE)
    return {*", ".join(heads).split(", "), *re.findall(r"`(\w+)[`=]", text)}


@pytest.mark.parametrize("function", FUNCTIONS + METHODS, ids=lambda function: function.__name__)
def test_the_help_describes_every_argument_or_names_the_function_that_does(function):
    described = described_arguments(function)
    for other in described & {"common_breaks", "grouped_breaks"}:
        described |= described_arguments(getattr(pb, other))
    assert set(inspect.signature(function).parameters) - described - {"self"} == set()
