"""Everything that a fit holds, as plain data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import pandas as pd

from panelbreaks._calendar import Calendar
from panelbreaks._errors import PanelError, listed
from panelbreaks._jobs import Doubles, Json
from panelbreaks._keys import Codes, Key
from panelbreaks._scope import Memory
from panelbreaks._tables import Column, to_frame
from panelbreaks._values import Recipe

LANGUAGE = "python"
ROW_SERIES = ("fitted", "residuals", "differenced_fitted", "differenced_residuals")
PREDICTOR_ARRAYS = ("unit_class", "cells", "slopes", "loadings", "factors")
PREDICTOR_SETTINGS = ("classes", "rank", "new_units", "new_periods")
BY_UNIT = ("groups", "units")
REPORT = ("estimator", "version", "settings", "instruments", "verdict", "notes", "summary")


@dataclass(frozen=True, eq=False)
class Source:
    """What Python needs to evaluate a formula's regressors again."""

    formula: str
    columns: list[str]
    memory: Memory
    from_file: bool = False


@dataclass(frozen=True, eq=False)
class Model:
    """How to build the regressors of new rows."""

    regressors: dict[str, Recipe | None]
    source: Source | None
    r: Any = None
    """R's counterpart of `source`, carried unread."""
    lags: Json | None = None
    """Which variables are lags of which series. Fits of the first release have none."""


@dataclass(frozen=True, eq=False)
class Record:
    """The core's reply, with the user's own labels. docs/saved-fits.md describes each part."""

    language: str
    formula: str
    report: Json
    unit: Key
    calendar: Calendar
    group: Key | None
    tables: dict[str, list[Column]]
    glance: list[Column]
    vcov: Doubles
    df: Doubles
    unit_codes: Codes
    time_codes: Codes
    rows: dict[str, Doubles | None]
    predictor: Json
    model: Model
    row_index: pd.Index[Any] | None = None

    @property
    def is_remote(self) -> bool:
        """Whether it was made on Spark, and so holds nothing by row or by unit."""
        return len(self.unit.values) == 0

    def require_rows(self, what: str) -> None:
        if self.is_remote:
            raise PanelError(
                f"The fit was made on Spark, and {what} needs its values by row or by unit. Those "
                "come only as Spark frames, from the fit as it was made: see `augment`."
            )

    def require_table(self, name: str) -> None:
        """Refuses a table by unit that stayed on Spark."""
        if name in BY_UNIT and name in self.tables:
            self.require_rows(f"the table `{name}`")

    def table(self, name: str) -> pd.DataFrame:
        """A table with units and dates in the user's types."""
        levels = {role: key.values for role, key in self._keys().items()}
        return to_frame(self.columns(name), levels)

    def labelled_table(self, name: str) -> pd.DataFrame:
        """A table with units and dates as text."""
        levels = {role: pd.Index(key.labels, dtype=object) for role, key in self._keys().items()}
        return to_frame(self.columns(name), levels)

    def coded_table(self, name: str) -> pd.DataFrame:
        """A table with units and dates as codes, and known groups as text."""
        levels = {role: pd.Index(range(len(key.values))) for role, key in self._keys().items()}
        if self.group is not None:
            levels["group"] = pd.Index(self.group.labels, dtype=object)
        return to_frame(self.columns(name), levels)

    def row_count(self, name: str) -> int:
        return len(self.tables[name][0].values) if self.tables.get(name) else 0

    def columns(self, name: str) -> list[Column]:
        if name == "glance":
            return self.glance
        if name not in self.tables:
            raise PanelError(
                f"A fit of {self.report['estimator']} has no table `{name}`. It has "
                f"{listed(self.tables)}."
            )
        return self.tables[name]

    def _keys(self) -> dict[str, Key]:
        keys = {"unit": self.unit, "time": self.calendar.key, "group": self.group}
        return {role: key for role, key in keys.items() if key is not None}
