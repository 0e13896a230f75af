"""A journal's table of one fit or several."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import pandas as pd

from panelbreaks import _jobs
from panelbreaks._errors import PanelError
from panelbreaks._fit import Fit
from panelbreaks._paper import plain_fit


class _Text(str):
    """Text that a console or notebook shows as it is, and not as a quoted string."""

    __repr__ = str.__str__


class _Html(_Text):
    _repr_html_ = str.__str__


class _Markdown(_Text):
    _repr_markdown_ = str.__str__


def break_table(
    fits: Fit | Sequence[Fit] | Mapping[str, Fit],
    format: Literal["latex", "markdown", "html", "data"] = "latex",
    stars: bool | float | Sequence[float] = True,
    digits: int = 3,
    *,
    labels: Mapping[str, str] | None = None,
    changes: bool = True,
) -> Any:
    """One fit or several as a journal's table, with a column for each regime and each change.

    Beneath the coefficients stand the break dates, the counts, the effects and the tests.

    Args:
        fits: A fit, a list of fits, or a dict whose keys head their columns.
        format: `"latex"` gives a `tabular` that needs no package. `"data"` gives the cells as a
            data frame of text, with the table's notes in `attrs["notes"]`.
        stars: Whether to mark p-values under 0.1, 0.05 and 0.01; or levels of your own.
        digits: The decimals of estimates and standard errors.
        labels: Text to show in place of variables' names. Like all text, it is escaped.
        changes: Whether each break has a column of the coefficients' changes.

    Returns:
        Text, or for `"data"` a data frame.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=1)
        >>> fit = pb.find_breaks("y ~ x", data, "unit", "time")
        >>> latex = pb.break_table(fit, labels={"x": "Price"})
        >>> "Price" in latex
        True
    """
    given: list[Any]
    if isinstance(fits, Mapping):
        names, given = list(map(str, fits)), list(fits.values())
    else:
        given = list(fits) if isinstance(fits, list | tuple) else [fits]
        names = [""] * len(given)
    strangers = [type(fit).__name__ for fit in given if not isinstance(fit, Fit)]
    if strangers or not given:
        found = f"a {strangers[0]}" if strangers else "none"
        raise PanelError(
            f"`fits` must be a panelbreaks fit, or a list or dict of them: got {found}."
        )
    options = {"format": format, "stars": stars, "digits": digits, "labels": labels}
    table = _jobs.call(
        {
            "op": "break_table",
            "fits": [plain_fit(fit._record) for fit in given],
            "names": names,
            "options": _jobs.plain(options | {"changes": changes}),
        }
    )
    if format != "data":
        return {"html": _Html, "markdown": _Markdown}.get(format, _Text)(table["text"])
    cells = pd.DataFrame(table["rows"], columns=["label", *table["titles"][1:]])
    cells.attrs["notes"] = table["notes"]
    return cells
