"""A fit's tables for a paper, in LaTeX and Markdown."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from panelbreaks._errors import PanelError
from panelbreaks._record import Record
from panelbreaks._summary import padded

_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a line's end, these would be read as its options.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)
_NEGATIVE = re.compile(r"^-(?=[\d.]+(e[-+]\d+)?$)")
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|$~&]")


@dataclass(frozen=True)
class Sheet:
    """A table of text, whose first row is the header."""

    rows: list[list[str]]
    align: list[str]

    def latex(self) -> str:
        escaped = [
            [_NEGATIVE.sub("$-$", _one_line(cell).translate(_LATEX)) for cell in row]
            for row in self.rows
        ]
        header, *body = (" & ".join(row) + r" \\" for row in padded(escaped, self.align))
        start = r"\begin{tabular}{" + "".join(side[0] for side in self.align) + "}"
        lines = [start, r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}"]
        return "\n".join(lines) + "\n"

    def markdown(self) -> str:
        header, *body = (
            [_MARKDOWN.sub(r"\\\g<0>", _one_line(cell)) for cell in row] for row in self.rows
        )
        rule = ["--:" if side == "right" else ":--" for side in self.align]
        return "".join(
            f"| {' | '.join(row)} |\n" for row in padded([header, rule, *body], self.align)
        )


def sheet(record: Record, table: str | None, digits: int) -> Sheet:
    if not isinstance(digits, int) or digits < 0:
        raise PanelError(f"`digits` must be a whole number of at least 0, not {digits!r}.")
    if table is None:
        return _by_regime(record.labelled_table("estimates"), digits)
    frame = record.labelled_table(table)
    rows = [[_cell(value, digits) for value in row] for row in frame.itertuples(index=False)]
    align = ["right" if dtype.kind in "if" else "left" for dtype in frame.dtypes]
    return Sheet([list(frame.columns), *rows], align)


def _by_regime(estimates: pd.DataFrame, digits: int) -> Sheet:
    """A row for each variable, with its standard errors beneath, and a column for each regime."""
    several_groups = estimates["group"].nunique(dropna=False) > 1
    columns: dict[str, dict[str, tuple[str, str]]] = {}
    for row in estimates.to_dict("records"):
        title = row["start"] if row["start"] == row["end"] else f"{row['start']} to {row['end']}"
        if several_groups:
            owner = "All groups" if pd.isna(row["group"]) else f"Group {row['group']}"
            title = f"{owner}: {title}"
        error = "" if pd.isna(row["std_error"]) else f"({_cell(row['std_error'], digits)})"
        columns.setdefault(title, {})[row["variable"]] = (_cell(row["estimate"], digits), error)

    rows = [["", *columns]]
    for variable in estimates["variable"].unique():
        values, errors = zip(*(c.get(variable, ("", "")) for c in columns.values()), strict=True)
        rows += [[variable, *values], ["", *errors]]
    return Sheet(rows, ["left"] + ["right"] * len(columns))


def _cell(value: Any, digits: int) -> str:
    if pd.isna(value):
        return ""
    if not isinstance(value, float):
        return str(value)
    fixed = f"{value:.{digits}f}"
    rounded_away = value != 0 and float(fixed) == 0
    return f"{value:.{max(digits - 1, 0)}e}" if rounded_away else fixed


def _one_line(cell: str) -> str:
    return " ".join(cell.split())
