"""The path that every estimator takes: from a formula and a frame to the core, and back."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable
from typing import Any

from panelbreaks import _earlier, _formula, _jobs, _lags, _record, _syntax
from panelbreaks._design import Design, Variable
from panelbreaks._errors import PanelError, listed, warn
from panelbreaks._fit import Fit
from panelbreaks._frames import Frame, is_spark
from panelbreaks._jobs import Json, Reply
from panelbreaks._memory_table import MemoryTable
from panelbreaks._scope import Memory, Scope
from panelbreaks._table import Roles, Table
from panelbreaks._tables import read_columns


def estimate(
    estimator: str, formula: str, data: Any, unit: str | None, time: str | None, **options: Any
) -> Fit:
    """Fits a model. Options that do not concern the frame go to the core as they are."""
    return _fit(data, lambda table: _record_of(estimator, formula, table, unit, time, options))


def _fit(data: Any, record_of: Callable[[Table], _record.Record]) -> Fit:
    if not is_spark(data):
        frame = Frame(data)
        with frame.naming_empty_columns():
            return Fit(record_of(MemoryTable(frame)), frame.table)
    from panelbreaks._spark.fit import SparkFit
    from panelbreaks._spark.table import SparkTable

    table = SparkTable(data)
    with contextlib.closing(table.door):
        return SparkFit(record_of(table), data, table.door)


def _record_of(
    estimator: str,
    formula: str,
    table: Table,
    unit: str | None,
    time: str | None,
    options: Json,
    earlier: _record.Record | None = None,
) -> _record.Record:
    frame = table.frame
    unit, time = frame.index_columns(unit, time, series=estimator == "break_tests")
    if table.is_empty:
        raise PanelError("`data` has no rows. Check the filter or the file that it came from.")
    labels = _column_roles(frame, options)
    weights = labels.pop("weights", None)
    factors = _known_factors(frame, options.pop("known_factors", None))
    roles = Roles(unit, time, labels, [*factors, *filter(None, [weights])])
    if earlier is None:
        text = _syntax.prepare(formula, frame.names) if isinstance(formula, str) else formula
    else:
        text = _earlier.formula(earlier, frame.names)
    reserved = [unit, time, *labels.values(), *roles.numbers]
    parsed = _formula.parse(text, frame.names, reserved, index=(unit, time))

    own = {name: options.pop(name) for name in ("threads", "time_step", "progress")}
    own["threads"] = _jobs.plain(own["threads"])
    scope = Scope(Memory()) if earlier is None else _earlier.scope(earlier)
    index, evaluator, of_terms = table.read(parsed, roles, scope, own)
    for name in ("dates", "keep_dates", "between"):
        if options.get(name) is not None:
            options[name] = index.calendar.express_all(options[name])

    design = Design(parsed, of_terms)
    outcome, regressors = design.outcome(), design.variables(parsed.regressors)
    instruments = _instruments(design, parsed, (unit, time))
    level = Design(parsed, evaluator).outcome_level()

    def term(variable: Variable) -> Json:
        return table.variable(variable) | {
            "name": variable.name,
            "source": variable.source,
            "shifted": variable.shifted,
            "outcome_lag": variable.lag_of(outcome),
            "level_lag": variable.lag_of(level or outcome),
        }

    new_clusters = options.pop("new_clusters", False)
    request = index.fields | {
        "op": estimator,
        "formula": formula,
        "outcome": table.variable(outcome)
        | {"name": outcome.name, "difference_of": level and level.name},
        "regressors": list(map(term, regressors)),
        "instruments": list(map(term, instruments)),
        "intercept": parsed.regressors.intercept,
        "effects": parsed.effects,
        "weights": weights and {"name": weights} | table.column(weights),
        "known_factors": [{"name": name} | table.column(name) for name in factors],
        "threads": own["threads"],
        "options": _jobs.plain(options),
    }
    if earlier is not None:
        sent = _earlier.describe(earlier, index.units, index.calendar, index.groups, table.add)
        request["earlier"] = sent | {"new_clusters": new_clusters}
    reply = table.run(request, own["progress"])

    source = _record.Source(parsed.expanded, parsed.names.columns, scope.memory, scope.from_file)
    record = _record.Record(
        language=_record.LANGUAGE,
        formula=formula,
        unit=index.units,
        calendar=index.calendar,
        group=index.groups,
        unit_codes=index.unit_codes,
        time_codes=index.time_codes,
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
    return record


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
    if record.is_remote and "groups" in record.tables and not is_spark(data):
        record.require_rows("`with_vcov`")
    return _fit(
        data, lambda table: _record_of(estimator, record.formula, table, *index, options, record)
    )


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
