"""Sets a study's results beside the printed figures."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from replication.cache import Record
from replication.cells import Cell

KEY = ["design", "estimator", "sigma", "n", "t", "true_breaks", "group", "metric"]
_NUMBERS = dict.fromkeys(["sigma", "n", "t", "true_breaks", "group"], float)


def read_printed(path: Path) -> pd.DataFrame:
    if path.exists():
        return pd.read_csv(path)
    print(f"The papers' tables are not at {path}, so comparisons with them are skipped.")
    return pd.DataFrame(columns=[*KEY, "value"])


def gather(done: Sequence[tuple[Cell, Record]], printed: pd.DataFrame) -> pd.DataFrame:
    """A row per cell and metric. Variants have no printed figure."""
    results = pd.DataFrame(
        {**row, "variant": cell.variant, "cell": number, "seconds": record["seconds"]}
        for number, (cell, record) in enumerate(done)
        for row in record["rows"]
    ).astype({**_NUMBERS, "value": float, "mc_error": float})
    printed = printed[[*KEY, "value"]].astype({**_NUMBERS, "value": float})
    printed = printed.rename(columns={"value": "printed"}).assign(variant="")
    return results.merge(printed, how="left", on=[*KEY, "variant"], validate="many_to_one")


def side_by_side(results: pd.DataFrame) -> str:
    """A line for each printed figure, with a column per method; every metric if none is printed."""
    if results["printed"].notna().any():
        results = results[results["printed"].notna() | (results["variant"] != "")]
    shown = results.assign(
        method=results["method"].fillna("ours"),
        ours=results["value"].map("{:.3f}".format) + results["mc_error"].map(" ({:.3f})".format),
        printed=results["printed"].map("{:.3f}".format, na_action="ignore"),
        **{name: results[name].map("{:g}".format, na_action="ignore") for name in _NUMBERS},
    )
    index = [name for name in ["variant", *KEY, "printed"] if shown[name].fillna("").ne("").any()]
    shown[index] = shown[index].astype(object).fillna("")
    table = shown.groupby([*index, "method"], sort=False)["ours"].first().unstack(sort=False)
    return table.fillna("").reset_index().rename_axis(columns=None).to_string(index=False)
