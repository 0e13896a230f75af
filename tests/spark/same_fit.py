"""Puts a pandas frame on Spark, and holds a fit there to the fit in memory."""

import re
import warnings

import numpy as np
import pandas as pd
import panelbreaks as pb

TOLERANCE = 1e-9
PIECES = "spark.panelbreaks.rowsPerPiece"
# Rows have no numbers on Spark.
ROW_NUMBERS = (
    (r" \((the first is )?row \d+\)| \(rows \d+ and \d+\)", ""),
    (r"in row \d+ and (.*) in row \d+", r"in one row and \1 in another"),
    (r"in row \d+ \(", "in a row ("),
)


def on_spark(spark, data, folder, pieces=3, partitions=2):
    """The rows in a shuffled order, read from Parquet."""
    shuffled = data.sample(frac=1, random_state=partitions)
    for part in range(partitions):
        shuffled.iloc[part::partitions].to_parquet(
            folder / f"{part}.parquet", index=False, coerce_timestamps="us"
        )
    spark.conf.set(PIECES, max(1, -(-len(data) // pieces)))
    return spark.read.parquet(*(str(folder / f"{part}.parquet") for part in range(partitions)))


def quietly(estimator, *arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pb.PanelWarning)
        return estimator(*arguments, **options)


def unnumbered(text):
    for pattern, replacement in ROW_NUMBERS:
        text = re.sub(pattern, replacement, text)
    return text


def assert_same_table(far, near, name):
    assert list(far.columns) == list(near.columns), name
    assert len(far) == len(near), name
    for column in near.columns:
        if pd.api.types.is_numeric_dtype(near[column]):
            got, wanted = (t[column].to_numpy(float, na_value=np.nan) for t in (far, near))
            np.testing.assert_allclose(
                got, wanted, TOLERANCE, TOLERANCE, err_msg=f"{name}.{column}"
            )
        else:
            got, wanted = ([None if pd.isna(v) else str(v) for v in t[column]] for t in (far, near))
            assert got == wanted, f"{name}.{column}"


def collected(frame):
    return pd.DataFrame(frame.collect(), columns=frame.columns)


def in_order(table, keys):
    keys = [key for key in keys if key in table]
    return table.sort_values(keys, key=lambda c: c.astype(float) if c.name == "regime" else c)


def assert_same_fit(far, near):
    for name in near._record.tables:
        got, wanted = getattr(far, name), getattr(near, name)
        if name in ("groups", "units"):
            keys = ["unit", "regime", "variable"]
            got, wanted = in_order(collected(got), keys), in_order(wanted, keys)
        assert_same_table(got, wanted, name)
    assert_same_table(far.glance(), near.glance(), "glance")
    assert_same_table(far.vcov(), near.vcov(), "vcov")
    assert far.settings.keys() == near.settings.keys()
    for name, value in near.settings.items():
        same = far.settings[name] == value
        assert same or np.isclose(far.settings[name], value, TOLERANCE, TOLERANCE), name
    assert far.notes == [unnumbered(note) for note in near.notes]
    assert far.verdict == near.verdict


def assert_same_rows(far, near, data):
    """Every series by row, matched by unit and time."""
    rows = collected(far._door.frame("rows"))
    index = [name for name in rows.columns[:2] if name in data]
    wanted = data[index].assign(
        fitted=near.fitted(),
        residual=near.residuals(),
        differenced_fitted=near.fitted("differenced"),
        differenced_residual=near.residuals("differenced"),
        regime=near.regimes(),
    )
    wanted = wanted.dropna(subset=index)
    assert_same_table(in_order(rows[wanted.columns], index), in_order(wanted, index), "rows")


def firms(count):
    """Ten years of each, with a few rows absent. The slope of x rises in 2006."""
    rng = np.random.default_rng(1)
    firm, year = np.divmod(np.arange(10 * count), 10)
    x, size = rng.normal(size=len(firm)), rng.lognormal(size=len(firm))
    data = pd.DataFrame(
        {
            "firm": [f"F{number:04d}" for number in firm],
            "year": 2001 + year,
            "x": x,
            "size": size,
            "open": rng.random(len(firm)) < 0.5,
            "kind": rng.choice(["small", "medium", "large"], len(firm)),
            "side": np.where(firm % 2, "east", "west"),
            "region": (firm % 20).astype(float),
            "y": x * (1 + (year >= 5) + firm % 2) + rng.normal(0, 0.5, len(firm)),
        }
    )
    return data.drop([5, 77, 130]).reset_index(drop=True)
