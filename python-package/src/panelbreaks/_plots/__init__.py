"""A fit's figures. Series differ in line and marker as well as in colour, so they read in grey."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.figure import Figure

from panelbreaks._errors import PanelError, listed
from panelbreaks._plots import choices, groups, spreads, timelines
from panelbreaks._plots.canvas import drawing_into
from panelbreaks._plots.scatter import scatter
from panelbreaks._record import BY_UNIT, Record

_OF_VARIABLES: dict[str, tuple[str, Callable[[Record, list[str]], Figure]]] = {
    "coefficients": ("estimates", timelines.coefficients),
    "units": ("units", spreads.unit_slopes),
    "comparison": ("comparison", spreads.comparison),
}
_OF_THE_FIT: dict[str, tuple[str, Callable[[Record], Figure]]] = {
    "criterion": ("candidates", choices.criterion),
    "group_criterion": ("group_choice", choices.group_criterion),
    "profile": ("profile", timelines.profile),
    "scan": ("scan", timelines.scan),
    "groups": ("groups", groups.memberships),
    "moves": ("moves", groups.moves),
    "factors": ("factors", timelines.factors),
}


def draw(
    record: Record, kind: str, variables: str | Sequence[str] | None, data: Any, ax: Any
) -> Figure:
    if kind in ("scatter", *BY_UNIT):
        record.require_rows(f'the "{kind}" plot')
    with drawing_into(ax):
        if kind == "scatter":
            return scatter(record, [variables] if isinstance(variables, str) else variables, data)
        if data is not None:
            raise PanelError(f'The "{kind}" plot is drawn from the fit alone. Drop `data`.')
        return _from_tables(record, kind, variables)


def _from_tables(record: Record, kind: str, variables: str | Sequence[str] | None) -> Figure:
    tables = {name: entry[0] for name, entry in {**_OF_VARIABLES, **_OF_THE_FIT}.items()}
    possible = [name for name, table in tables.items() if record.row_count(table)]
    if kind not in possible:
        quoted = listed([*possible, "scatter"], quote='"')
        raise PanelError(f'This fit has no "{kind}" plot. `type` may be {quoted}.')
    if kind in _OF_THE_FIT:
        if variables is not None:
            raise PanelError(f'The "{kind}" plot has no panel for each variable. Drop `variables`.')
        return _OF_THE_FIT[kind][1](record)
    table, plot = _OF_VARIABLES[kind]
    known = list(record.table(table)["variable"].unique())
    wanted = [variables] if isinstance(variables, str) else list(variables or known)
    if unknown := [name for name in wanted if name not in known]:
        raise PanelError(f"The plot has no variable `{unknown[0]}`. It has {listed(known)}.")
    return plot(record, wanted)
