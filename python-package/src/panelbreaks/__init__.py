"""Structural breaks in panel data: when the slopes changed, and for whom.

Start with `find_breaks`. Each estimator takes a formula and a data frame, and returns a `Fit`.

    find_breaks         Did anything change, when, and in what way?
    break_tests         What do Bai and Perron's supF, UDmax and sequential tests say?
    common_breaks       When did the slopes change, in one given model or at known dates?
    grouped_breaks      Which units belong together, and when did each group's slopes change?
    regrouped_breaks    When did the slopes change, and who changed group then?
    cce_breaks          When did slopes change, where they differ by unit and shocks are shared?
    effect_breaks       What is the slope, where the unit effects themselves shift?
    break_table         How do I put one fit or several in a paper?
    save_fit, load_fit  How do I keep a fit, or open it in R?
    simulate_panel, monte_carlo  How well does a method do at my N and T?

The statistics run in a Java core, which starts on first use and ends with Python. It may take 70%
of the machine's memory, unless the environment variable `PANELBREAKS_HEAP`, such as `8g`, says
otherwise. Bad input raises `PanelError`, and a result that is in doubt gives a `PanelWarning`.

Example:
    >>> import panelbreaks as pb
    >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=1)
    >>> fit = pb.find_breaks("y ~ x", data, unit="unit", time="time")
    >>> report, figure, latex = fit.summary(), fit.plot(), pb.break_table(fit)
"""

from panelbreaks._break_table import break_table
from panelbreaks._errors import CoreError, PanelError, PanelWarning
from panelbreaks._estimators import (
    cce_breaks,
    common_breaks,
    effect_breaks,
    grouped_breaks,
    regrouped_breaks,
)
from panelbreaks._find import find_breaks
from panelbreaks._fit import Fit
from panelbreaks._saving import load_fit, save_fit
from panelbreaks._simulation import monte_carlo, simulate_panel
from panelbreaks._summary import Summary
from panelbreaks._tests import break_tests

__version__ = "0.1.0"

__all__ = [
    "CoreError",
    "Fit",
    "PanelError",
    "PanelWarning",
    "Summary",
    "break_table",
    "break_tests",
    "cce_breaks",
    "common_breaks",
    "effect_breaks",
    "find_breaks",
    "grouped_breaks",
    "load_fit",
    "monte_carlo",
    "regrouped_breaks",
    "save_fit",
    "simulate_panel",
]
