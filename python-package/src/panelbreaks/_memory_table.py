"""A frame in memory, whose columns go to the core as arrays."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from numpy.typing import NDArray

from panelbreaks import _calendar, _jobs
from panelbreaks._design import Variable
from panelbreaks._evaluation import Evaluator
from panelbreaks._formula import Formula
from panelbreaks._frames import Frame
from panelbreaks._jobs import Json, Reply
from panelbreaks._keys import Codes, Key, factorize, factorize_pair
from panelbreaks._scope import Scope
from panelbreaks._shifts import Grid
from panelbreaks._table import Index, Roles
from panelbreaks._values import numbers


class MemoryTable:
    """A `Table`. A variable on both sides of the bar is sent once."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.is_empty = frame.rows == 0
        self._arrays: dict[str, NDArray[Any]] = {}

    def read(
        self, formula: Formula, roles: Roles, scope: Scope, options: Mapping[str, Any]
    ) -> tuple[Index, Evaluator, Evaluator]:
        (units, unit_codes), (times, time_codes) = factorize_pair(
            self.frame, roles.unit, roles.time, options["threads"] != 1
        )
        step = options["time_step"]
        calendar, time_codes, described = _calendar.read(times, time_codes, units, unit_codes, step)
        fields = {
            "unit": self._labels(units, unit_codes),
            "time": described | {"codes": self.add(time_codes)},
        }
        keys = {}
        for role, name in roles.labels.items():
            keys[role], codes = factorize(self.frame, name)
            fields[role] = self._labels(keys[role], codes)
        index = Index(units, calendar, keys.get("known_groups"), unit_codes, time_codes, fields)
        grid = Grid(unit_codes, time_codes, calendar.positions)
        evaluator = Evaluator(self.frame, grid, formula.names, scope)
        return index, evaluator, evaluator

    def add(self, values: NDArray[Any]) -> str:
        for name, known in self._arrays.items():
            if known.__array_interface__ == values.__array_interface__:
                return name
        name = f"a{len(self._arrays)}"
        self._arrays[name] = values
        return name

    def _labels(self, key: Key, codes: Codes) -> Json:
        distinct = (
            {"text": key.labels} if key.numbers is None else {"numbers": self.add(key.numbers)}
        )
        return {"name": key.name, "codes": self.add(codes), **distinct}

    def column(self, name: str) -> Json:
        return {"array": self.add(numbers(self.frame.column(name), name))}

    def variable(self, variable: Variable) -> Json:
        return {"array": self.add(variable.values)}

    def run(self, request: Json, progress: bool | None) -> Reply:
        return _jobs.run(request, self._arrays, progress)
