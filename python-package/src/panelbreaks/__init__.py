"""Structural breaks in panel data: when the slopes changed, and for whom.

Each estimator takes a formula and a data frame, and returns a `Fit`. The statistics run in a Java
core, which starts on first use and ends with Python.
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
