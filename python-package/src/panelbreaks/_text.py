"""Says why a column of text is not numbers, and how to read it so that it is."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np
import pandas as pd

_MARKERS_AT_MOST = 5  # More words than this are a column of labels, not marks of missing values.
_DECIMAL_COMMA = re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(\.\d{3})+),\d+([eE][-+]?\d+)?")
_THOUSANDS_COMMA = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_THOUSANDS_POINT = re.compile(r"[-+]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?")
_FIGURE = re.compile(r"(?!#).*\d", re.DOTALL)  # A spreadsheet's #DIV/0! is a mark.
_WITH_SIGNS = re.compile(r"[\W\d]*\d[\W\d]*")
_DATE = re.compile(r"\d+[-/:]\d.*")
_USUAL_MARKER = re.compile(r"\W*|\.[a-z]|#.*|n\.?/?a\.?|null|none|missing", re.IGNORECASE)


def complaint(column: pd.Series[Any], name: str, remedy: str) -> str:
    """The error's message. `remedy` serves where the text is not numbers that were misread."""
    codes, distinct = pd.factorize(column.astype(str).mask(column.isna()))
    texts = pd.Series(distinct, dtype=object)
    bad = pd.to_numeric(texts.str.strip(), errors="coerce").isna().to_numpy()
    opening = f"`{name}` is text, not numbers"
    if not bad.any():
        return f"{opening}, though every value reads as one. {remedy} pd.to_numeric converts text."
    rows = np.flatnonzero(np.append(bad, False)[codes])
    remedies = _remedies(list(texts[bad]), name, some_read=not bad.all())
    return (
        f'{opening} (first value: "{texts[codes[rows[0]]]}", in row {rows[0] + 1}; unreadable: '
        f"{len(rows)} of {len(codes)} rows). {' '.join(remedies) or remedy}"
    )


def _remedies(bad: list[str], name: str, some_read: bool) -> list[str]:
    words = [text for text in bad if text != name and not _FIGURE.match(text)]
    figures = [text.strip() for text in bad if text != name and _FIGURE.match(text)]
    remedies = _spelling_remedies(figures)
    numeric = some_read or bool(remedies) or all(map(_USUAL_MARKER.fullmatch, words))
    if name in bad and (some_read or remedies):
        remedies.append("Drop the rows that repeat the header.")
    if numeric and 0 < len(words) <= _MARKERS_AT_MOST:
        markers = json.dumps(words, ensure_ascii=False)
        remedies.append(f"To take marks as missing, read the file with na_values={markers}.")
    if some_read and not remedies:
        remedies.append("Correct those values, or make them missing.")
    return remedies


def _spelling_remedies(figures: list[str]) -> list[str]:
    """The reader's option that fits every one of these would-be numbers."""

    def all_are(*patterns: re.Pattern[str]) -> bool:
        return all(any(pattern.fullmatch(text) for pattern in patterns) for text in figures)

    if not figures:
        return []
    if all_are(_THOUSANDS_COMMA) and all_are(_DECIMAL_COMMA):
        return [
            'Read the file with decimal="," if the comma is a decimal mark, or with thousands="," '
            "if it separates thousands."
        ]
    if all_are(_THOUSANDS_COMMA):
        return ['Convert it by reading the file with thousands=",".']
    if all_are(_DECIMAL_COMMA, _THOUSANDS_POINT):
        points = ' and thousands="."' if any("." in text for text in figures) else ""
        return [f'Convert it by reading the file with decimal=","{points}.']
    if all_are(_WITH_SIGNS) and not all_are(_DATE):
        return [
            "Write them as plain numbers, such as 1234.5 and -0.2, and convert the column with "
            "pd.to_numeric."
        ]
    return []
