"""What a request needs of the user's data, be they in memory or on Spark."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

from numpy.typing import NDArray

from panelbreaks._calendar import Calendar
from panelbreaks._design import Variable
from panelbreaks._evaluation import Evaluator
from panelbreaks._formula import Formula
from panelbreaks._frames import Frame
from panelbreaks._jobs import Json, Reply
from panelbreaks._keys import Codes, Key
from panelbreaks._scope import Scope


@dataclass(frozen=True)
class Roles:
    """The columns that arguments name."""

    unit: str
    time: str
    labels: dict[str, str]
    """Those of clusters and known groups, by their field in a request."""
    numbers: list[str]
    """The weights and the known factors."""


@dataclass(frozen=True, eq=False)
class Index:
    """Whose and when each row is. On Spark there are no units here, and no codes."""

    units: Key
    calendar: Calendar
    groups: Key | None
    unit_codes: Codes
    time_codes: Codes
    fields: Json
    """Their entries in a request."""


class Table(Protocol):
    frame: Frame
    is_empty: bool

    def read(
        self, formula: Formula, roles: Roles, scope: Scope, options: Mapping[str, Any]
    ) -> tuple[Index, Evaluator, Evaluator]:
        """The index, and what evaluates the outcome and the regressors."""

    def add(self, values: NDArray[Any]) -> str:
        """Puts an array into the request, and gives its name."""

    def column(self, name: str) -> Json:
        """Where the core finds a column of numbers."""

    def variable(self, variable: Variable) -> Json:
        """Where the core finds a column of the model."""

    def run(self, request: Json, progress: bool | None) -> Reply: ...
