"""The result of every estimator."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import pandas as pd

from panelbreaks import _formula, _paper, _prediction, _regimes
from panelbreaks._errors import PanelError, listed
from panelbreaks._frames import as_table
from panelbreaks._record import Record
from panelbreaks._summary import Summary
from panelbreaks._tables import take

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Scale = Literal["levels", "differenced"]
PlotType = Literal[
    "coefficients",
    "criterion",
    "group_criterion",
    "profile",
    "scan",
    "groups",
    "moves",
    "units",
    "factors",
    "comparison",
    "scatter",
]

_MAKETABLES_COLUMNS = {"estimate": "b", "std_error": "se", "statistic": "t", "p_value": "p"}
_MAKETABLES_LABELS = {"units": "Units", "periods": "Periods", "breaks": "Breaks"}


class _Table:
    """A table that is decoded on first use. Changing the frame changes nothing else of the fit."""

    def __init__(self, description: str) -> None:
        self.__doc__ = description

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, fit: Fit, owner: type) -> pd.DataFrame:
        if fit is None:
            return self
        try:
            frame = fit.__dict__[self._name] = fit._table(self._name)
        except PanelError as error:
            raise AttributeError(str(error)) from None
        return frame


class Fit:
    """A fitted model, as plain data: it outlives the JVM, and can be pickled or saved.

    Its tables are pandas data frames, with units and dates in the types that were passed. A break's
    date is the first period of the new regime. Each estimator has only the tables that apply to it.
    Of a Spark frame, the values by row and the tables `groups` and `units` are Spark frames.

    Example:
        >>> import panelbreaks as pb
        >>> data = pb.simulate_panel("qian-su-1", n=100, t=12, true_breaks=1)
        >>> fit = pb.common_breaks("y ~ x + l(x)", data, "unit", "time")
        >>> fit.coef().index.tolist()
        ['x.r1', 'l(x).r1', 'x.r2', 'l(x).r2']
        >>> tables = fit.tidy(), fit.glance(), fit.vcov(), fit.confint(level=0.9), fit.long_run()
        >>> by_row = fit.augment(data).assign(regime=fit.regimes(), predicted=fit.predict(data))
        >>> figure, latex = fit.plot(variables="x"), fit.to_latex("changes", digits=2)
    """

    __module__ = "panelbreaks"

    estimates = _Table("Each coefficient, by group and regime, with its test and interval.")
    breaks = _Table("Each break's date, its test, and the ends of the date's confidence set.")
    changes = _Table("Each coefficient's jump at each break.")
    by_period = _Table("The fit with a break in every period.")
    profile = _Table("The loss with each break moved between its neighbours.")
    candidates = _Table("The sets of dates that were considered.")
    tests = _Table("Tests of the model, under fixed names such as `no_break` and `hansen_j`.")
    groups = _Table("Each unit's group, and the probability that it belongs there.")
    group_choice = _Table("The numbers of groups that were considered.")
    moves = _Table("How many units went from each group to each other at a break.")
    units = _Table("Each unit's own slopes.")
    factors = _Table("The common factors, by period.")
    pi = _Table("The matrix that removes the factors.")
    comparison = _Table("The coefficients of other estimators, or the jumps of other views.")
    views = _Table("The first break that each view of a scan saw, with its own p-value.")
    scan = _Table("Each view's evidence for a break at each date, and the threshold.")
    detectable = _Table("The smallest jumps that the scan would find 80% of the time.")
    sup_f = _Table("The tests of no break against each number of breaks, with the best dates.")
    sequential = _Table("The tests of each number of breaks against one more.")
    double_max = _Table("The tests of no break against an unknown number: UDmax and WDmax.")
    date_tests = _Table("For each date, the test that no unit's effect breaks then.")
    order_choice = _Table("The values of `ma` or `factors` that were considered.")

    # The frame that was fitted, for `with_vcov`. It is neither pickled nor saved.
    _data: Any = None

    def __init__(self, record: Record, data: Any = None) -> None:
        self._record, self._data = record, data

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_data": None}

    @property
    def estimator(self) -> str:
        """The name of the function that made the fit."""
        return str(self._record.report["estimator"])

    @property
    def version(self) -> str:
        """The version of the core that made the fit."""
        return str(self._record.report["version"])

    @property
    def formula(self) -> str:
        """The formula, as it was written."""
        return self._record.formula

    @property
    def settings(self) -> dict[str, Any]:
        """The arguments in force, with the defaults filled in."""
        return copy.deepcopy(dict(self._record.report["settings"]))

    @property
    def instruments(self) -> list[str]:
        """The instruments that were used."""
        return list(self._record.report["instruments"])

    @property
    def notes(self) -> list[str]:
        """Sentences on rows left out, weak instruments and the like."""
        return [note["text"] for note in self._record.report["notes"]]

    @property
    def verdict(self) -> str | None:
        """Of `effect_breaks`: "none", "common", "individual" or "weak_instruments"."""
        verdict: str | None = self._record.report["verdict"]
        return verdict

    def summary(self) -> Summary:
        """The report: the model, its breaks, estimates, tests and notes."""
        return Summary(self._record.report["summary"])

    def tidy(self) -> pd.DataFrame:
        """A new copy of `estimates`."""
        return self._record.table("estimates")

    def glance(self) -> pd.DataFrame:
        """One row, with the counts, the sum of squares and whatever was chosen."""
        return self._record.table("glance")

    def nobs(self) -> int:
        """The number of rows used."""
        return int(self.glance()["rows"].iloc[0])

    def coef(self) -> pd.Series[float]:
        """The estimates, named by `term`."""
        return self.tidy().set_index("term")["estimate"]

    def vcov(self) -> pd.DataFrame:
        """The covariance of the estimates, named by `term`."""
        terms = self.coef().index
        matrix = self._record.vcov.reshape(len(terms), len(terms))
        return pd.DataFrame(matrix, index=terms, columns=terms, copy=True)

    def with_vcov(
        self, vcov: str | None = None, cluster: str | Sequence[str] | None = None, data: Any = None
    ) -> Fit:
        """The fit with other standard errors, at the same dates, groups and view.

        Nothing is searched again. The breaks' p-values and date sets, which allow for the search,
        and the other tests stay as they were.

        Args:
            vcov: `"jackknife"`, `"cluster"`, `"hetero"` or `"driscoll-kraay"`: the fit's own kind.
            cluster: A column of clusters, or two, of which one may be the time: the fit's own.
            data: The data that were fitted, if the fit was saved or pickled. They may have new
                columns, and their rows may be in another order.

        Raises:
            PanelError: If the data no longer give the fit's estimates.
        """
        from panelbreaks._request import with_vcov

        return with_vcov(self._record, self._data if data is None else data, vcov, cluster)

    def confint(
        self, parm: str | Sequence[str] | None = None, level: float | None = None
    ) -> pd.DataFrame:
        """Intervals for the terms in `parm`, or for all, at `level` or the fit's `conf_level`."""
        estimates = self.tidy().set_index("term")
        if level is not None:
            from scipy.special import ndtri, stdtrit

            if not (isinstance(level, float) and 0 < level < 1):
                raise PanelError(f"`level` must be between 0 and 1, not {level!r}.")
            upper, df = (1 + level) / 2, self._record.df
            reach = estimates["std_error"] * np.where(
                np.isinf(df), ndtri(upper), stdtrit(df, upper)
            )
            estimates["conf_low"] = estimates["estimate"] - reach
            estimates["conf_high"] = estimates["estimate"] + reach
        terms = [parm] if isinstance(parm, str) else list(estimates.index if parm is None else parm)
        if unknown := [term for term in terms if term not in estimates.index]:
            raise PanelError(
                f"The fit has no term `{unknown[0]}`. It has {listed(estimates.index)}."
            )
        return estimates.loc[terms, ["conf_low", "conf_high"]]

    def residuals(self, type: Scale = "levels") -> pd.Series[float]:
        """A residual for each row passed in, missing where the row was not used.

        They are in levels, net of the estimated effects. `type="differenced"` gives those of the
        equation that was fitted.
        """
        return self._by_row("residuals", type)

    def fitted(self, type: Scale = "levels") -> pd.Series[float]:
        """A fitted value for each row passed in, with the effects. `type` is as in `residuals`."""
        return self._by_row("fitted", type)

    def predict(
        self, newdata: Any = None, period_effect: float | str | None = None
    ) -> pd.Series[float]:
        """The outcome in levels for each row of `newdata`, or the fitted values without it.

        `newdata` needs the unit and time columns and those of the regressors. Lags are taken within
        it, so include the earlier rows. A row that cannot be predicted is NaN, and a warning says
        why.

        Under period effects, a later period needs `period_effect`: `"last"` to carry the last
        estimated effect forward, a number to add to that effect, or a column of such numbers.
        """
        if newdata is not None:
            self._record.require_rows("`predict`")
            return _prediction.predict(self._record, newdata, period_effect)
        if period_effect is not None:
            raise PanelError("`period_effect` is for new periods, so it needs `newdata`.")
        return self.fitted()

    def regimes(self) -> pd.Series[int]:
        """The regime of each row passed in, counted from 1, to use in other packages.

        It follows from the row's period and the dates of its unit's group, even if the row was not
        used. It is missing without a period, or where groups have dates and the unit has no group.
        """
        self._record.require_rows("`regimes`")
        index = copy.copy(self._record.row_index)
        return pd.Series(_regimes.of_rows(self._record), index=index, name="regime")

    def long_run(self) -> pd.DataFrame:
        """In a model with lags, each regressor's long-run effect by regime, and its change.

        The effect is the sum of the regressor's coefficients over one less the sum of the lagged
        outcome's, with errors by the delta method. It is missing, with a warning, in a regime in
        which the outcome does not settle.
        """
        return _regimes.long_run(self._record)

    def augment(self, data: Any = None) -> Any:
        """The data that were fitted, with the new columns `fitted` and `residual`.

        The result is the same kind of frame as `data`. Without it, it is a pandas frame of each
        row's unit and time.
        """
        record = self._record
        record.require_rows("`augment`")
        if data is None:
            keys = ((record.unit, record.unit_codes), (record.calendar.key, record.time_codes))
            data = pd.DataFrame({key.name: take(key.values, codes) for key, codes in keys})
            data.index = self.fitted().index
        table = as_table(data, "data")
        _prediction.require_same_rows(record, table)
        new = {"fitted": self.fitted().to_numpy(), "residual": self.residuals().to_numpy()}
        if taken := [name for name in new if name in table.columns]:
            raise PanelError(f"`data` already has a column `{taken[0]}`. Rename or drop it.")
        if isinstance(table, pd.DataFrame):
            return table.assign(**new)
        import narwhals as nw

        columns = (nw.new_series(name, new[name], backend=table.implementation) for name in new)
        nulled = (nw.when(~nw.col(name).is_nan()).then(nw.col(name)).alias(name) for name in new)
        return table.with_columns(columns).with_columns(nulled).to_native()

    def plot(
        self,
        type: PlotType = "coefficients",
        variables: str | Sequence[str] | None = None,
        *,
        data: Any = None,
        ax: Axes | Iterable[Axes] | None = None,
    ) -> Figure:
        """A matplotlib figure, to show, restyle or save.

        Args:
            type: `"coefficients"` through time; the `"criterion"` by number of breaks; the
                `"group_criterion"` by number of groups; the loss `"profile"` by date; the units'
                `"groups"`; the `"moves"` between groups; the spread of the `"units"`' slopes; the
                `"factors"`; the `"comparison"` with other estimators; the `"scatter"` of the
                outcome against each regressor by regime, net of the effects and other terms; or the
                `"scan"` for a break by date, with its threshold.
            variables: The regressors to show, where the plot has a panel for each.
            data: The data that were fitted, which only `"scatter"` needs.
            ax: Your own axes to draw into, one for each panel. The result is then their figure.
        """
        from panelbreaks._plots import draw

        return draw(self._record, type, variables, data, ax)

    def to_latex(self, table: str | None = None, digits: int = 3) -> str:
        """A LaTeX `tabular` of the estimates by regime, or of `table`, with `digits` decimals."""
        return _paper.bare_table(self._record, table, digits, "latex")

    def to_markdown(self, table: str | None = None, digits: int = 3) -> str:
        """A Markdown table of the estimates by regime, or of `table`, with `digits` decimals."""
        return _paper.bare_table(self._record, table, digits, "markdown")

    def __repr__(self) -> str:
        counts = self.glance().iloc[0]
        calendar, codes = self._record.calendar, set(self._record.coded_table("breaks")["date"])
        in_order = sorted(codes, key=lambda code: calendar.positions[code])
        dates = ", ".join(calendar.key.labels[code] for code in in_order)
        return (
            f"<{self.estimator}: {self.formula}; units: {int(counts['units'])}, periods: "
            f"{int(counts['periods'])}, groups: {int(counts['groups'])}, breaks: {dates or 'none'}>"
        )

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    @property
    def __maketables_coef_table__(self) -> pd.DataFrame:
        table = self.tidy().set_index("term")[list(_MAKETABLES_COLUMNS)]
        table[["ci95l", "ci95u"]] = self.confint(level=0.95)
        table.index = pd.Index(_paper.maketables_terms(self._record), name="term")
        return table.rename(columns=_MAKETABLES_COLUMNS)

    @property
    def __maketables_depvar__(self) -> str:
        return _formula.outcome_text(self.formula)

    @property
    def __maketables_fixef_string__(self) -> str | None:
        unit, time = self._record.unit.name, self._record.calendar.key.name
        absorbed = {"unit": unit, "time": time, "twoway": f"{unit}+{time}"}
        return absorbed.get(self.settings.get("effects", ""))

    @property
    def __maketables_vcov_info__(self) -> dict[str, Any]:
        return {"vcov_type": self.settings.get("vcov"), "clustervar": self.settings.get("cluster")}

    @property
    def __maketables_default_stat_keys__(self) -> list[str]:
        return ["N", *_MAKETABLES_LABELS]

    @property
    def __maketables_stat_labels__(self) -> dict[str, str]:
        return dict(_MAKETABLES_LABELS)

    def __maketables_stat__(self, key: str) -> Any:
        known = self.glance().to_dict("records")[0]
        return {**known, "N": known["rows"], "se_type": self.settings.get("vcov")}.get(key)

    def _table(self, name: str) -> pd.DataFrame:
        self._record.require_table(name)
        return self._record.table(name)

    def _by_row(self, name: str, scale: str) -> pd.Series[float]:
        if scale not in ("levels", "differenced"):
            raise PanelError(f'`type` must be "levels" or "differenced", not {scale!r}.')
        return self._series(name, scale)

    def _series(self, name: str, scale: str) -> pd.Series[float]:
        self._record.require_rows(f"`{name}`")
        rows = self._record.rows
        differenced = rows[f"differenced_{name}"] if scale == "differenced" else None
        values = rows[name] if differenced is None else differenced
        return pd.Series(values, index=copy.copy(self._record.row_index), name=name, copy=True)
