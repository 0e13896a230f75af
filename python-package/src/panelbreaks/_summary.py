"""Renders the core's summary, whose blocks are headings, text and tables."""

from __future__ import annotations

import html
import textwrap
import unicodedata
from collections.abc import Sequence

from panelbreaks._jobs import Json

_LINE_WIDTH = 100


class Summary:
    """A fit's report. It prints as text, and shows as HTML in a notebook."""

    __module__ = "panelbreaks"

    def __init__(self, blocks: Sequence[Json]) -> None:
        self._blocks = blocks

    def __str__(self) -> str:
        lines: list[str] = []
        previous = None
        for block in self._blocks:
            if previous is not None and (block["type"] == "heading" or previous == "table"):
                lines.append("")
            lines += _text(block)
            previous = block["type"]
        return "\n".join(lines)

    __repr__ = __str__

    def __contains__(self, text: str) -> bool:
        """Whether the report has this text, wherever its lines happen to wrap."""
        return " ".join(text.split()) in " ".join(str(self).split())

    def _repr_html_(self) -> str:
        # The classes keep MathJax from reading a label with dollar signs as a formula.
        body = "\n".join(map(_html, self._blocks))
        return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def padded(rows: Sequence[Sequence[str]], align: Sequence[str]) -> list[list[str]]:
    """The cells, filled with spaces to the width of their columns."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        [
            " " * (width - _width(cell)) + cell
            if side == "right"
            else cell + " " * (width - _width(cell))
            for cell, width, side in zip(row, widths, align, strict=True)
        ]
        for row in rows
    ]


def _text(block: Json) -> list[str]:
    if block["type"] == "table":
        rows = padded([block["header"], *block["rows"]], block["align"])
        return ["  ".join(row).rstrip() for row in rows]
    if block["type"] == "heading":
        return [block["text"], "-" * _width(block["text"])]
    return textwrap.wrap(
        block["text"],
        _LINE_WIDTH,
        subsequent_indent="  ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _html(block: Json) -> str:
    if block["type"] != "table":
        tag = "h4" if block["type"] == "heading" else "p"
        return f"<{tag}>{html.escape(block['text'])}</{tag}>"

    def row(cells: Sequence[str], tag: str) -> str:
        sides = ("right" if side == "right" else "left" for side in block["align"])
        tagged = (
            f'<{tag} style="text-align: {side}">{html.escape(cell)}</{tag}>'
            for cell, side in zip(cells, sides, strict=True)
        )
        return f"<tr>{''.join(tagged)}</tr>"

    body = "\n".join(row(cells, "td") for cells in block["rows"])
    return (
        f"<table>\n<thead>{row(block['header'], 'th')}</thead>\n<tbody>\n{body}\n</tbody>\n</table>"
    )


def _width(text: str) -> int:
    """The columns that a terminal gives this text: two for wide scripts, none for accents."""
    return sum(
        0 if unicodedata.combining(letter) else 1 + (unicodedata.east_asian_width(letter) in "WF")
        for letter in text
    )
