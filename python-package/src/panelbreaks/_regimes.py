"""What follows from a fit's regimes: each row's, and the long run of each."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from panelbreaks import _jobs
from panelbreaks._errors import PanelError, warn
from panelbreaks._paper import plain_fit
from panelbreaks._record import Record
from panelbreaks._tables import decode_table


def of_rows(record: Record) -> pd.arrays.IntegerArray:
    """One more than the breaks of the row's group up to its period."""
    breaks, positions = record.coded_table("breaks"), record.calendar.positions
    dates = positions[breaks["date"].to_numpy(np.intp)]
    regimes = np.zeros(len(record.time_codes), dtype=np.int64)

    def count(rows: NDArray[np.bool_], own: NDArray[np.int64]) -> None:
        by_time = np.append(1 + np.searchsorted(np.sort(own), positions, side="right"), 0)
        regimes[rows] = by_time[record.time_codes[rows]]

    if record.row_count("groups") and "moves" not in record.tables:
        for group, members in record.coded_table("groups").groupby("group"):
            own = breaks["group"].isin([group]) | breaks["group"].isna()
            count(np.isin(record.unit_codes, members["unit"]), dates[own.to_numpy(bool)])
    else:
        count(np.ones(len(regimes), dtype=bool), dates)
    return pd.arrays.IntegerArray(regimes, regimes == 0)


def groups_of_rows(record: Record, regimes: pd.arrays.IntegerArray) -> pd.Series[Any]:
    """Each row's group, as `coded_table` gives them."""
    rows = pd.DataFrame({"unit": record.unit_codes, "regime": regimes})
    if not record.row_count("groups"):
        return pd.Series(1, index=rows.index)
    members = record.coded_table("groups")
    return rows.merge(members, "left", on=[key for key in rows if key in members])["group"]


def long_run(record: Record) -> pd.DataFrame:
    if record.model.lags is None:
        raise PanelError(
            "This fit was saved without a record of which terms are lags. Fit the model again."
        )
    request = {"op": "long_run", "fit": plain_fit(record), "lags": record.model.lags}
    reply = _jobs.run(request, {"vcov": record.vcov, "df": record.df}, progress=False)
    if reply.result["warning"]:
        warn(reply.result["warning"])
    effects = decode_table(reply, reply.result["table"])
    places = record.table("estimates")[["group", "regime", "start", "end"]]
    return places.iloc[effects.pop("row")].reset_index(drop=True).join(effects)
