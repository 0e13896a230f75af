"""Evaluates a formula's factors on the rows of a panel."""

from __future__ import annotations

import ast
import copy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from panelbreaks._errors import PanelError, warn
from panelbreaks._formula import Names
from panelbreaks._frames import Frame
from panelbreaks._operations import Program
from panelbreaks._probes import Probe
from panelbreaks._scope import Scope, map_columns
from panelbreaks._shifts import OPERATORS, Grid, Shift
from panelbreaks._values import Recipe, Value, for_arithmetic, numbers

_FACTOR_MAKERS = ("C", "factor")
_ROW_WISE = ("shift", "diff", "pct_change", "rolling", "cumsum", "ffill", "bfill")
_USE_SHIFTS = (
    "Write l(x) for a lag, f(x) for a lead and d(x) for a difference, or make the column "
    "beforehand."
)
_POOLED = "reads other rows"  # A key in a term's state, where no call's code can be it.


class Evaluator:
    """Does `l`, `f`, `d` and `C` itself, and runs all other code as a `Program`."""

    def __init__(self, frame: Frame, grid: Grid, names: Names, scope: Scope) -> None:
        self.frame, self.names, self.scope = frame, names, scope
        self.grid = grid
        self._factors: dict[str, Value] = {}

    def factor(self, code: str) -> Value:
        if code not in self._factors:
            try:
                node = ast.parse(code, mode="eval").body
            except SyntaxError:
                raise self.frame.unknown(self.names.written(code)) from None
            self.scope.check(node, self.names.written(code))
            self._factors[code] = self._rows(node)
        return self._factors[code]

    def numbers(
        self, value: Value, code: str, regressor: bool = False
    ) -> np.ndarray[Any, np.dtype[np.float64]]:
        """A value of one numeric column, as doubles."""
        if value.factor_options is not None or not isinstance(value.data, pd.Series):
            raise PanelError(f"`{self.names.show(code)}` must be one column of numbers here.")
        remedy = f"Convert it, or write C({self.names.written(code)}) to use it as a factor."
        return numbers(value.data, self.names.show(code), remedy if regressor else "Convert it.")

    def constant(self, node: ast.expr) -> Any:
        """The value of code that reads no column."""
        return self._evaluate(node).data

    def _rows(self, node: ast.expr) -> Value:
        """An expression that must give a value for each row."""
        if isinstance(node, ast.Name) and self.names.column(node.id) is None:
            raise self.frame.unknown(node.id)
        value = self._evaluate(node)
        if not value.reads or (np.ndim(value.data) == 0 and not isinstance(value.data, dict)):
            raise PanelError(
                f"`{self._written(node)}` is not made from the data's columns, row by row. Add it "
                "to the data as a column."
            )
        return value

    def _evaluate(self, node: ast.expr) -> Value:
        if isinstance(node, ast.Name) and (column := self.names.column(node.id)) is not None:
            data = for_arithmetic(self.frame.column(column))
            return Value(data, frozenset({(column, 0)}), recipe=Recipe(column))
        if isinstance(node, ast.Constant):
            return Value(node.value)
        if isinstance(node, ast.Call) and _function(node) in OPERATORS:
            return self._shift(node)
        if isinstance(node, ast.Call) and _function(node) in _FACTOR_MAKERS:
            return self._categorical(node)
        return self._general(node)

    def _shift(self, call: ast.Call) -> Value:
        shifts: list[Shift] = []
        node: ast.expr = call
        while isinstance(node, ast.Call) and _function(node) in OPERATORS:
            shifts.insert(0, self.shift_of(node))
            node = node.args[0]
        inner = self._rows(node)
        data, reads = inner.data, inner.reads
        if not isinstance(data, pd.Series):
            data = map_columns(
                data, lambda column: self.grid.apply(shifts, pd.Series(column)).to_numpy()
            )
        elif any(shift.op == "d" for shift in shifts):
            data = self.grid.apply(shifts, pd.Series(self.numbers(inner, ast.unparse(node))))
        else:
            data = self.grid.apply(shifts, data)
        for shift in shifts:
            earlier = frozenset((column, lag + shift.lag) for column, lag in reads)
            reads = reads | earlier if shift.op == "d" else earlier
        return replace(
            inner,
            data=data,
            reads=reads,
            shifted=True,
            recipe=inner.recipe and Recipe(inner.recipe.column, tuple(shifts)),
        )

    def shift_of(self, call: ast.Call) -> Shift:
        op, counts = _function(call), [*call.args[1:], *(word.value for word in call.keywords)]
        if not call.args or len(counts) > 1 or any(word.arg != "k" for word in call.keywords):
            raise PanelError(f"`{self._written(call)}` must be written {op}(x) or {op}(x, k).")
        k = self._evaluate(counts[0]).data if counts else 1
        least = int(op == "d")
        if not isinstance(k, int | float | np.number) or not float(k).is_integer() or k < least:
            raise PanelError(
                f"`{self._written(call)}` needs one whole number of periods, at least {least}. "
                f"A range such as {op}(x, [1, 2]) stands for {op}(x) + {op}(x, 2), so it cannot be "
                "the outcome or inside another function."
            )
        return Shift(op, int(k))

    def _categorical(self, call: ast.Call) -> Value:
        if len(call.args) not in (1, 2):
            raise PanelError(f"`{self._written(call)}` must be written C(x) or C(x, contrasts).")
        inner = self._rows(call.args[0])
        if not isinstance(inner.data, pd.Series):
            raise PanelError(f"`{self._written(call)}` needs one column.")
        if inner.recipe is not None and not inner.shifted:
            inner = replace(inner, data=self.frame.column(inner.recipe.column))
        given = [("contrasts", node) for node in call.args[1:]]
        given += [(str(word.arg), word.value) for word in call.keywords]
        options = {name: self._evaluate(node).data for name, node in given}
        return replace(inner, recipe=None, factor_options=options)

    def _general(self, node: ast.expr) -> Value:
        parts, written = _Parts(self), self._written(node)
        code = parts.visit(copy.deepcopy(node))
        state = self.scope.state(written)
        try:
            program = Program(code, {name for name in parts.bound if name.startswith("_part")})
            data = program.run(parts.bound, state)
        except Exception as error:
            for part_code, part in parts.values.items():
                if part.reads and isinstance(part.data, pd.Series) and not part.categorical:
                    self.numbers(part, part_code)  # Text is the usual cause, and has its own error.
            hint = " In Python, a power is written with **." if "^" in written else ""
            raise PanelError(
                f"`{written}` cannot be evaluated: {type(error).__name__}: "
                f"{self.names.written(str(error)).rstrip('.')}.{hint}"
            ) from error
        reads = frozenset().union(*(part.reads for part in parts.values.values()))
        shifted = any(part.shifted for part in parts.values.values())
        if reads and np.ndim(data) == 1 and not hasattr(data, "__formulaic_metadata__"):
            data = self._series(data, written)
        if self.scope.predicting and _POOLED in state:
            warn(
                f"`{written}` depends on other rows than its own, and is computed from those of "
                "`newdata`. To keep the fit's values, make it a column beforehand."
            )
        elif reads and not program.row_wise and not self.scope.predicting:
            probe = Probe(program, parts.bound, data, self.frame.rows)
            if probe.depends_on_order():
                raise PanelError(
                    f"`{written}` depends on the order of the rows, so it would run across units "
                    f"and gaps. {_USE_SHIFTS}"
                )
            if probe.reads_other_rows(state):
                state[_POOLED] = True
        return Value(data, reads, shifted)

    def _series(self, data: Any, written: str) -> pd.Series[Any]:
        if len(data) != self.frame.rows:
            raise PanelError(f"`{written}` gives {len(data)} values for {self.frame.rows} rows.")
        series = pd.Series(data).sort_index()  # A user's function may have reordered the rows.
        if not series.index.equals(pd.RangeIndex(len(series))):
            raise PanelError(
                f"`{written}` gives a series whose index is not that of its input, so its rows "
                "cannot be matched. Keep the index, or give an array."
            )
        return for_arithmetic(series)

    def _written(self, node: ast.expr) -> str:
        return self.names.written(ast.unparse(node))


class _Parts(ast.NodeTransformer):
    """Replaces the columns, shifts and compared operands in some code by their values."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.bound: dict[str, Any] = {}
        self.values: dict[str, Value] = {}

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if self._evaluator.names.column(node.id) is not None:
            return self._bind(node)
        return self._look_up(node, called=False)

    def visit_Lambda(self, node: ast.Lambda) -> ast.expr:
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        method = node.func.attr if isinstance(node.func, ast.Attribute) else None
        on_contrasts = method is not None and ast.unparse(node.func).startswith("contr.")
        if _function(node) == "lag" or (method in _ROW_WISE and not on_contrasts):
            raise PanelError(
                f"`{self._evaluator._written(node)}` would go by rows, across units and gaps. "
                + _USE_SHIFTS
            )
        if _function(node) in OPERATORS:
            return self._bind(node)
        if _function(node) in _FACTOR_MAKERS:
            raise PanelError(
                f"`{self._evaluator._written(node)}` must be outermost in its term. For an "
                "interaction, write C(g):x."
            )
        if not isinstance(node.func, ast.Name):
            return self.generic_visit(node)
        self._look_up(node.func, called=True)
        arguments, words = map(self.visit, node.args), map(self.visit, node.keywords)
        return ast.Call(node.func, list(arguments), list(words))

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        """Saved fits hold the state of each operand under its own code."""
        operands = [self._bind(operand) for operand in (node.left, *node.comparators)]
        return ast.Compare(operands[0], node.ops, list(operands[1:]))

    def _bind(self, node: ast.expr) -> ast.Name:
        code = ast.unparse(node)
        if code not in self.values:
            self.values[code] = self._evaluator._evaluate(node)
        name = f"_part{list(self.values).index(code)}_"
        self.bound[name] = self.values[code].data
        return ast.Name(name, ast.Load())

    def _look_up(self, node: ast.Name, called: bool) -> ast.Name:
        frame = self._evaluator.frame
        try:
            found = self._evaluator.scope.find(node.id, called)
        except KeyError:
            if called:
                raise PanelError(
                    f"The formula calls `{node.id}`, but there is no such function here. Define "
                    "it, or use one of numpy's, as in np.log(x)."
                ) from None
            raise frame.unknown(node.id) from None
        if isinstance(found, pd.Series | np.ndarray) and found.shape[:1] == (frame.rows,):
            raise frame.unknown(node.id)  # Its rows need not be in the order of the data's.
        self.bound[node.id] = found
        return node


def _function(call: ast.Call) -> str:
    return call.func.id if isinstance(call.func, ast.Name) else ""
