"""Turns a formula's factors into the expressions that the core evaluates on Spark."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from panelbreaks._errors import PanelError
from panelbreaks._evaluation import Evaluator
from panelbreaks._shifts import OPERATORS

_FUNCTIONS = ("log", "exp", "sqrt")
_ARITHMETIC = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}


@dataclass(frozen=True)
class Factor:
    """One factor of a term, as an expression of docs/gateway.md."""

    expression: Any
    column: str | None
    """The column whose values it has, if it only shifts one."""
    declared: bool
    """Whether it is written in C() or factor()."""


class Translator:
    """`evaluator` works on made-up rows, and settles the constants and counts of periods."""

    def __init__(self, evaluator: Evaluator, types: Mapping[str, str]) -> None:
        self._evaluator, self._types = evaluator, types
        self.columns: list[str] = []

    def factor(self, code: str) -> Factor:
        try:
            node = ast.parse(code, mode="eval").body
        except SyntaxError:
            raise self._evaluator.frame.unknown(self._evaluator.names.written(code)) from None
        return self._factor(node, code)

    def numbers(self, code: str) -> Any:
        return self._numeric(self.factor(code), code)

    def column(self, name: str) -> str:
        """A column that must hold numbers."""
        self._use(name)
        self._numeric(Factor(name, name, False), name)
        return name

    def is_text(self, factor: Factor) -> bool:
        return factor.column is not None and self._types[factor.column] == "string"

    def _use(self, column: str) -> None:
        self._evaluator.frame.column(column)  # Refuses a name that two columns have.
        if column not in self.columns:
            self.columns.append(column)

    def _factor(self, node: ast.expr, code: str) -> Factor:
        match node:
            case ast.Name(name) if (column := self._evaluator.names.column(name)) is not None:
                self._use(column)
                return Factor(column, column, False)
            case ast.Call(ast.Name("C" | "factor"), [inner], []):
                own = self._factor(inner, code)
                return Factor(own.expression, own.column, True)
            case ast.Call(ast.Name("l" | "f")):
                lag = self._evaluator.shift_of(node).lag
                own = self._factor(node.args[0], code)
                return Factor(["l", own.expression, lag], own.column, own.declared)
        return Factor(self._arithmetic(node, code), None, False)

    def _numeric(self, factor: Factor, code: str) -> Any:
        if self.is_text(factor):
            raise PanelError(
                f"`{factor.column}` is text, not numbers. Convert it with cast, or use it as a "
                "factor, outside any arithmetic."
            )
        if factor.declared:
            raise PanelError(
                f"`{self._evaluator.names.written(code)}` must be one column of numbers here."
            )
        return factor.expression

    def _arithmetic(self, node: ast.expr, code: str) -> Any:
        def of(inner: ast.expr) -> Any:
            return self._numeric(self._factor(inner, code), code)

        names = (part.id for part in ast.walk(node) if isinstance(part, ast.Name))
        if all(self._evaluator.names.column(name) is None for name in names):
            constant = self._evaluator.constant(node)
            if isinstance(constant, int | float | np.number) and np.isfinite(constant):
                return float(constant)
        match node:
            case ast.Call(ast.Name("I"), [inner], []) | ast.UnaryOp(ast.UAdd(), inner):
                return of(inner)
            case ast.UnaryOp(ast.USub(), inner):
                return ["*", -1, of(inner)]
            case ast.BinOp(left, operator, right) if type(operator) in _ARITHMETIC:
                return [_ARITHMETIC[type(operator)], of(left), of(right)]
            case ast.Call(ast.Name(name)) if name in OPERATORS:
                k = self._evaluator.shift_of(node).k
                return ["d", of(node.args[0]), k]
            case ast.Call(function, [inner], []):
                found = self._evaluator.constant(function) if _is_path(function) else None
                for name in _FUNCTIONS:
                    if found is getattr(np, name):
                        return [name, of(inner)]
        raise PanelError(
            f"`{self._evaluator.names.written(ast.unparse(node))}` cannot be computed on Spark, "
            "where a formula may have columns, arithmetic, log, exp, sqrt, factor, interactions, "
            "l, f and d. Compute it as a column first, with withColumn."
        )


def _is_path(node: ast.expr) -> bool:
    return ast.unparse(node).removeprefix("np.").removeprefix("numpy.") in _FUNCTIONS
