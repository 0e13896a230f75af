"""Recognises an outcome that is a first difference, however it is written."""

from __future__ import annotations

import ast

import numpy as np

from panelbreaks._errors import PanelError
from panelbreaks._evaluation import Evaluator

_LOGARITHMS = ("log", "log2", "log10", "np.log", "np.log2", "np.log10")


def differenced_series(code: str, evaluator: Evaluator) -> str | None:
    """The code of s, where this code is a multiple of `d(s)`, `s - l(s)` or `log(s / l(s))`."""

    def is_lag(later: ast.expr, earlier: ast.expr) -> bool:
        try:
            lagged = evaluator.factor(f"l({ast.unparse(later)})")
            found = evaluator.factor(ast.unparse(earlier))
            values = [evaluator.numbers(value, code) for value in (lagged, found)]
        except PanelError:  # One side is a constant, or is not numbers.
            return False
        return lagged.reads == found.reads and np.array_equal(values[0], values[1], equal_nan=True)

    def series(node: ast.expr) -> str | None:
        match node:
            case ast.Call(ast.Name("I"), [inner]):
                return series(inner)
            case ast.Call(ast.Name("d"), [inner, *_]) if evaluator.shift_of(node).k == 1:
                return ast.unparse(inner)
            case ast.BinOp(later, ast.Sub(), earlier) if is_lag(later, earlier):
                return ast.unparse(later)
            case ast.Call(function, [ast.BinOp(later, ast.Div(), earlier)]) if ast.unparse(
                function
            ) in _LOGARITHMS and is_lag(later, earlier):
                return ast.unparse(ast.Call(function, [later], []))
            case ast.BinOp(ast.Constant(), ast.Mult(), inner):
                return series(inner)
            case ast.BinOp(inner, ast.Mult() | ast.Div(), ast.Constant()):
                return series(inner)
        return None

    shifted = evaluator.factor(code).shifted
    return series(ast.parse(code, mode="eval").body) if shifted else None
