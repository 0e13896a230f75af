"""The path that every estimator takes: from a formula and a frame to the core, and back."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from numpy.typing import NDArray

from panelbreaks import _calendar, _earlier, _formula, _jobs, _lags, _record, _syntax
from panelbreaks._design import Design, Variable
from panelbreaks._errors import PanelError, listed, warn
from panelbreaks._evaluation import Evaluator
from panelbreaks._fit import Fit
from panelbreaks._frames import Frame
from panelbreaks._jobs import Json, Reply
from panelbreaks._keys import Codes, Key, factorize, factorize_pair
from panelbreaks._scope import Memory, Scope
from panelbreaks._shifts import Grid
from panelbreaks._tables import read_columns
from panelbreaks._values import numbers


class _Arrays:
    """A request's arrays. A variable on both sides of the bar is sent once."""

    def __init__(self) -> None:
        self.named: dict[str, NDArray[Any]] = {}

    def add(self, values: NDArray[Any]) -> str:
        for name, known in self.named.items():
            if known.__array_interface__ == values.__array_interface__:
                return name
        name = f"a{len(self.named)}"
        self.named[name] = values
        return name

    def labels(self, key: Key, codes: Codes) -> Json:
        distinct = (
            {"text": key.labels} if key.numbers is None else {"numbers": self.add(key.numbers)}
        )
        return {"name": key.name, "codes": self.add(codes), **distinct}

    def column(self, frame: Frame, name: str) -> Json:
        return {"name": name, "array": self.add(numbers(frame.column(name), name))}

    def term(self, variable: Variable, outcome: Variable, level: Variable | None) -> Json:
        return {
            "name": variable.name,
            "source": variable.source,
            "array": self.add(variable.values),
            "shifted": variable.shifted,
            "outcome_lag": variable.lag_of(outcome),
            "level_lag": variable.lag_of(level or outcome),
        }


def estimate(
    estimator: str, formula: str, data: Any, unit: str | None, time: str | None, **options: Any
) -> Fit:
    """Fits a model. Options that do not concern the frame go to the core as they are."""
    frame = Frame(data)
    with frame.naming_empty_columns():
        return _estimate(estimator, formula, frame, unit, time, options)


def _estimate(
    estimator: str,
    formula: str,
    frame: Frame,
    unit: str | None,
    time: str | None,
    options: Json,
    earlier: _record.Record | None = None,
) -> Fit:
    unit, time = frame.index_columns(unit, time, series=estimator == "break_tests")
    if frame.rows == 0:
        raise PanelError("`data` has no rows. Check the filter or the file that it came from.")
    roles = _column_roles(frame, options)
    factors = _known_factors(frame, options.pop("known_factors", None))
    if earlier is None:
        text = _syntax.prepare(formula, frame.names) if isinstance(formula, str) else formula
    else:
        text = _earlier.formula(earlier, frame.names)
    reserved = [unit, time, *roles.values(), *factors]
    parsed = _formula.parse(text, frame.names, reserved, index=(unit, time))

    threads = _jobs.plain(options.pop("threads"))
    (units, unit_codes), (times, time_codes) = factorize_pair(frame, unit, time, threads != 1)
    step = options.pop("time_step")
    calendar, time_codes, described = _calendar.read(times, time_codes, units, unit_codes, step)
    for name in ("dates", "keep_dates", "between"):
        if options.get(name) is not None:
            options[name] = calendar.express_all(options[name])

    scope = Scope(Memory()) if earlier is None else _earlier.scope(earlier)
    grid = Grid(unit_codes, time_codes, calendar.positions)
    evaluator = Evaluator(frame, grid, parsed.names, scope)
    design = Design(parsed, evaluator)
    outcome, regressors = design.outcome(), design.variables(parsed.regressors)
    instruments = _instruments(design, parsed, (unit, time))
    level = design.outcome_level()

    arrays = _Arrays()
    progress, new_clusters = options.pop("progress"), options.pop("new_clusters", False)
    request = {
        "op": estimator,
        "formula": formula,
        "unit": arrays.labels(units, unit_codes),
        "time": described | {"codes": arrays.add(time_codes)},
        "outcome": {
            "name": outcome.name,
            "array": arrays.add(outcome.values),
            "difference_of": level and level.name,
        },
        "regressors": [arrays.term(variable, outcome, level) for variable in regressors],
        "instruments": [arrays.term(variable, outcome, level) for variable in instruments],
        "intercept": parsed.regressors.intercept,
        "effects": parsed.effects,
        "known_factors": [arrays.column(frame, name) for name in factors],
        "threads": threads,
        "options": _jobs.plain(options),
    }
    groups = _add_roles(request, arrays, frame, roles)
    if earlier is not None:
        sent = _earlier.describe(earlier, units, calendar, groups, arrays.add)
        request["earlier"] = sent | {"new_clusters": new_clusters}
    reply = _jobs.run(request, arrays.named, progress)

    source = _record.Source(parsed.expanded, parsed.names.columns, scope.memory, scope.from_file)
    record = _record.Record(
        language=_record.LANGUAGE,
        formula=formula,
        unit=units,
        calendar=calendar,
        group=groups,
        unit_codes=unit_codes,
        time_codes=time_codes,
        model=_record.Model(
            {variable.name: variable.recipe for variable in regressors},
            source,
            lags=_lags.describe(outcome, level, regressors, evaluator),
        ),
        row_index=frame.index,
        **_read(reply),
    )
    for note in record.report["notes"]:
        if note["warning"] and not _earlier.has_said(earlier, note["text"]):
            warn(note["text"])
    return Fit(record, frame.table)


def with_vcov(record: _record.Record, data: Any, vcov: Any, cluster: Any) -> Fit:
    """The fit with other standard errors. The core holds the data to the fit's own figures."""
    if vcov is None and cluster is None:
        raise PanelError('Give `vcov` or `cluster`, as in with_vcov(cluster="region").')
    if data is None:
        raise PanelError(
            "A fit that was saved or pickled does not keep its data. Give them, as in "
            "with_vcov(..., data=data)."
        )
    options = _earlier.arguments(record) | {"vcov": vcov, "new_clusters": cluster is not None}
    options |= {} if cluster is None else {"cluster": cluster}
    index = record.unit.name, record.calendar.key.name
    estimator = record.report["estimator"]
    return _estimate(estimator, record.formula, Frame(data), *index, options, record)


def _column_roles(frame: Frame, options: Json) -> dict[str, str]:
    """Takes the arguments that name columns out of the options."""
    roles = {}
    if isinstance(clusters := options.get("cluster"), list | tuple):
        if len(clusters) not in (1, 2):
            raise PanelError(
                f"`cluster` must name one column or two, but it has {len(clusters)} values."
            )
        options.update(zip(("cluster", "second_cluster"), clusters, strict=False))
    for argument in ("weights", "cluster", "second_cluster"):
        if (name := options.pop(argument, None)) is not None:
            roles[argument] = frame.named(argument.removeprefix("second_"), name)
    groups = options.get("groups")
    if isinstance(groups, str):
        del options["groups"]
        if groups != "auto":
            roles["known_groups"] = frame.named("groups", groups)
    return roles


def _known_factors(frame: Frame, names: Any) -> list[str]:
    several = isinstance(names, Iterable) and not isinstance(names, str)
    given = [] if names is None else names if several else [names]
    return [frame.named("known_factors", name) for name in given]


def _instruments(
    design: Design, formula: _formula.Formula, index: tuple[str, str]
) -> list[Variable]:
    if formula.instruments is None:
        return []
    if not formula.instruments.terms:
        raise PanelError(
            "The formula lists no instrument after the `|`. Add some, or drop the bar."
        )
    columns = [formula.names.column(":".join(term)) for term in formula.instruments.terms]
    if all(column in index for column in columns):
        raise PanelError(
            f"The formula has {listed(columns)} after the bar, where the instruments go. Drop that "
            "part: fixed effects are set by the `effects` argument."
        )
    # The constant is an instrument exactly where the model has one, which settles the dummies.
    intercept = formula.regressors.intercept
    return design.variables(_formula.Terms(formula.instruments.terms, intercept))


def _add_roles(request: Json, arrays: _Arrays, frame: Frame, roles: dict[str, str]) -> Key | None:
    """Adds weights, clusters and known groups to the request, and gives the groups' labels."""
    keys = {}
    for role, name in roles.items():
        if role == "weights":
            request[role] = arrays.column(frame, name)
        else:
            keys[role], codes = factorize(frame, name)
            request[role] = arrays.labels(keys[role], codes)
    return keys.get("known_groups")


def _read(reply: Reply) -> Json:
    result = reply.result
    rows, predictor = result["rows"], result["predictor"]
    return {
        "report": {name: result.get(name) for name in _record.REPORT},
        "tables": {name: read_columns(reply, table) for name, table in result["tables"].items()},
        "glance": read_columns(reply, result["glance"]),
        "vcov": reply.slice(result["vcov"]),
        "df": reply.slice(result["df"]),
        "rows": {
            name: reply.slice(rows[name]) if rows.get(name) else None for name in _record.ROW_SERIES
        },
        "predictor": {name: predictor[name] for name in _record.PREDICTOR_SETTINGS}
        | {name: reply.slice(predictor[name]) for name in _record.PREDICTOR_ARRAYS},
    }
