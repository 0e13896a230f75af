"""Says which of a model's variables are lags and differences of which series."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from panelbreaks._design import Variable
from panelbreaks._evaluation import Evaluator
from panelbreaks._jobs import Json
from panelbreaks._shifts import OPERATORS, Shift


def describe(
    outcome: Variable, level: Variable | None, regressors: Sequence[Variable], evaluator: Evaluator
) -> Json:
    """The `lags` of docs/saved-fits.md."""

    def entry(variable: Variable) -> Json:
        parts = [_Chain(code, evaluator) for code in variable.term]
        alone = len(parts) == 1 and variable.name == parts[0].written
        series = variable.name
        # A dummy or a product is the same series at any lag, but is no difference of one.
        for part in sorted(parts, key=lambda part: -len(part.written)):
            if alone or not part.differences:
                series = series.replace(part.written, part.series)
        return {
            "name": variable.name,
            "series": series,
            "lag": max(part.lag for part in parts),
            "differences": parts[0].differences if alone else [],
            "holds_outcome": max(variable.lag_of(outcome), variable.lag_of(level or outcome)) > 0,
        }

    return {"outcome": entry(outcome), "regressors": list(map(entry, regressors))}


class _Chain(ast.NodeTransformer):
    """Some code as a series under shifts. log(l(x)) is a lag of log(x), as l(log(x)) is."""

    def __init__(self, code: str, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self.written = evaluator.names.show(code)
        self.lag, self.differences = 0, list[int]()
        node = ast.parse(code, mode="eval").body
        while isinstance(node, ast.Call) and node.args:
            if (shift := self._shift(node)) is None:
                if ast.unparse(node.func) != "I":
                    break
            elif shift.op == "d":
                self.differences.append(shift.k)
            else:
                self.lag += shift.lag
            node = node.args[0]
        inner = self._lags(node)
        if len(inner) == 1:
            self.lag, node = self.lag + inner.pop(), self.visit(node)
        self.series = evaluator.names.show(ast.unparse(node))

    def visit_Call(self, node: ast.Call) -> ast.AST:
        return self.visit(node.args[0]) if self._shift(node) else self.generic_visit(node)

    def _lags(self, node: ast.AST) -> set[int]:
        """The lags at which the code reads columns."""
        if isinstance(node, ast.Name):
            return set() if self._evaluator.names.column(node.id) is None else {0}
        if isinstance(node, ast.Call) and (shift := self._shift(node)):
            inner = self._lags(node.args[0])
            return {lag + shift.lag for lag in inner} | (inner if shift.op == "d" else set())
        called = (
            node.func if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else None
        )
        children = (child for child in ast.iter_child_nodes(node) if child is not called)
        return set().union(*map(self._lags, children))

    def _shift(self, call: ast.Call) -> Shift | None:
        return self._evaluator.shift_of(call) if ast.unparse(call.func) in OPERATORS else None
