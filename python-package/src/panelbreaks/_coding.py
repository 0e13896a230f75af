"""Which columns are factors, and where R would take a boolean for one."""

from __future__ import annotations

import re
from collections.abc import Collection
from itertools import combinations
from typing import Any

import pandas as pd

from panelbreaks._errors import PanelError
from panelbreaks._formula import Term, Terms

_WORDED = re.compile(r"[\W_]*[^\W\d_]")


def as_categories(column: pd.Series[Any], name: str, fitted: bool) -> pd.Series[Any] | None:
    """Text that is plainly categories, or was so in the fit, with its blanks missing.

    Each value must open with a letter, which no misread number, date or mark does, and values must
    recur.
    """
    if not fitted and (column.dtype.kind in "biuf" or not _is_text(column)):
        return None
    labels = sorted(str(label) for label in column.dropna().unique() if str(label).strip())
    column = column.where(column.isin(labels))
    if fitted:
        return column
    if not labels or not all(map(_WORDED.match, labels)) or 2 * len(labels) > column.count():
        return None
    seen: dict[str, str] = {}
    for label in labels:
        if (twin := seen.setdefault(label.strip().lower(), label)) != label:
            raise PanelError(
                f'`{name}` has the values "{twin}", "{label}", which differ only by case or space. '
                f"Spell them alike, or write C({name}) to keep them apart."
            )
    return column


def _is_text(column: pd.Series[Any]) -> bool:
    return pd.api.types.infer_dtype(column.dropna()) == "string"


def boolean_in_doubt(
    side: Terms, factors: Collection[str], booleans: Collection[str]
) -> tuple[Term, str] | None:
    """A term, and a boolean in it to which R gives a column for each of its two values.

    R does so where no earlier term holds the rest of the term, and to the first factor of a model
    with no intercept. Where that would give a column twice, R too counts booleans as 0 and 1.
    """
    order = list(dict.fromkeys(code for term in side.terms for code in term))
    pieces: list[frozenset[str]] = [frozenset()] * side.intercept
    needs_constant, found = not side.intercept, None
    for place, term in enumerate(side.terms):
        whole = []
        for code in (c for c in order if c in term and (c in factors or c in booleans)):
            rest = set(term) - {code}
            held = not rest or any(rest <= set(earlier) for earlier in side.terms[:place])
            if needs_constant or not held:
                whole.append(code)
            needs_constant = False
        found = found or next(((term, code) for code in whole if code in booleans), None)
        sizes = range(len(whole) + 1)
        pieces += [frozenset(term) - set(out) for n in sizes for out in combinations(whole, n)]
    return found if len(set(pieces)) == len(pieces) else None
