"""A fit of a Spark frame, whose values by row and by unit are Spark frames."""

from __future__ import annotations

from typing import Any

from panelbreaks._errors import PanelError
from panelbreaks._fit import Fit
from panelbreaks._frames import SERIES
from panelbreaks._record import BY_UNIT, Record
from panelbreaks._spark.door import Door


class SparkFit(Fit):
    """Its frames are lazy, and last as long as the session. Pickled, it is a plain `Fit`."""

    def __init__(self, record: Record, data: Any, door: Door) -> None:
        super().__init__(record, data)
        self._door = door

    def __reduce__(self) -> tuple[Any, ...]:
        return Fit, (self._record,)

    def _table(self, name: str) -> Any:
        if name in BY_UNIT and name in self._record.tables:
            return self._door.frame(name)
        return super()._table(name)

    def regimes(self) -> Any:
        return self._rows(regime="regime")

    def augment(self, data: Any = None) -> Any:
        values = self._rows(fitted="fitted", residual="residual")
        if data is None:
            return values
        if not hasattr(data, "sparkSession"):
            raise PanelError("The fit is of a Spark frame, so `data` must be one too.")
        if taken := [name for name in ("fitted", "residual") if name in data.columns]:
            raise PanelError(f"`data` already has a column `{taken[0]}`. Rename or drop it.")
        joined = data.join(values, values.columns[:-2], "left")
        return joined.select(*map(_quoted, data.columns), "fitted", "residual")

    def _series(self, name: str, scale: str) -> Any:
        column = name.removesuffix("s")
        return self._rows(**{name: f"differenced_{column}" if scale == "differenced" else column})

    def _rows(self, **columns: str) -> Any:
        """The unit, the time, and some of the core's columns under new names."""
        rows = self._door.frame("rows")
        index = {name: key for name, key in zip(rows.columns, "ut", strict=False) if name != SERIES}
        # The user's own columns may be called as the core's are.
        rows = rows.toDF("u", "t", *rows.columns[2:])
        return rows.select(*index.values(), *columns.values()).toDF(*index, *columns)


def _quoted(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"
