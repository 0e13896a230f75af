"""Runs a term's code, with arithmetic, logic and missing values as R has them."""

from __future__ import annotations

import ast
import copy
import functools
import operator
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
    ast.BitAnd: operator.and_,
    ast.BitOr: operator.or_,
    ast.Invert: operator.invert,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
}
_MISSING_TESTS = {"isna", "isnull", "notna", "notnull", "isnan", "isfinite"}
_ARITHMETIC_METHODS = {"add", "sub", "subtract", "mul", "multiply", "div", "divide", "pow"}
_TESTS = {
    *("eq", "ne", "lt", "le", "gt", "ge", "between", "isin", "isclose", "astype"),
    *("contains", "startswith", "endswith", "match", "fullmatch"),
    *("equal", "not_equal", "less", "less_equal", "greater", "greater_equal", "signbit"),
    *("logical_and", "logical_or", "logical_not", "logical_xor"),
    *("bitwise_and", "bitwise_or", "bitwise_not", "bitwise_xor", "invert"),
}
_SUMMARIES = {
    prefix + name
    for prefix in ("", "nan")
    for name in ("average", "max", "mean", "median", "min", "percentile", "quantile", "std", "sum")
} | {"var", "nanvar"}


class Program:
    """A term's code, whose `parts` are the names that stand for values by row."""

    def __init__(self, node: ast.expr, parts: Collection[str]) -> None:
        hooks = _Hooks(parts)
        tree = ast.Expression(hooks.visit(copy.deepcopy(node)))
        self._code = compile(ast.fix_missing_locations(tree), "<formula>", "eval")
        self.row_wise = not hooks.indexes
        """Whether nothing that it has run so far could have read across rows."""

    def run(self, names: Mapping[str, Any], state: dict[str, Any]) -> Any:
        """The code's value. `state` keeps each centre, knot and summary, by the call's code."""
        hooks = {"_call_": functools.partial(self._call, state), "_operate_": _operate}
        return eval(self._code, {**names, **hooks, "_fresh_": copy.deepcopy})

    def _call(
        self, state: dict[str, Any], key: str, owner: Any, path: list[str], /, *args: Any, **kw: Any
    ) -> Any:
        function = functools.reduce(getattr, path, owner)
        name = path[-1] if path else getattr(function, "__name__", "")
        package = str(getattr(function, "__module__", None)).partition(".")[0]
        if getattr(function, "__is_stateful_transform__", False):
            self.row_wise &= package in ("formulaic", "panelbreaks")
            return function(*map(_number, args), _state=state.setdefault(key, {}), **kw)
        if package == "formulaic" and name == "identity":
            return function(*args, **kw)
        if isinstance(function, np.ufunc) and name not in _TESTS:
            return _elementwise(function, [_number(value) for value in args], kw, bare=not path)
        if function is np.where and len(args) == 3:
            return _choose(*args)
        if key in state:
            return state[key]
        self.row_wise = False
        of_library = _is_vector(owner) or owner is np or package in ("numpy", "builtins")
        result = _apply(owner, path, name if of_library else "", args, kw)
        if of_library and name in _SUMMARIES and _is_summary(result):
            state[key] = result
        return result


class _Hooks(ast.NodeTransformer):
    """Routes each call and operator through this module, and gives each use of a part a copy."""

    def __init__(self, parts: Collection[str]) -> None:
        self._parts = parts
        self.indexes = False

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return _hook("_fresh_", [node]) if node.id in self._parts else node

    def visit_Lambda(self, node: ast.Lambda) -> ast.expr:
        return node

    def visit_Subscript(self, node: ast.Subscript | ast.Attribute) -> ast.AST:
        self.indexes = True
        return self.generic_visit(node)

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        return self.visit_Subscript(node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        # Saved fits hold each transformation's state under this key.
        key, owner, path = ast.Constant(ast.unparse(node)), node.func, list[ast.expr]()
        while isinstance(owner, ast.Attribute):
            path.insert(0, ast.Constant(owner.attr))
            owner = owner.value
        arguments = [key, self.visit(owner), ast.List(path, ast.Load())]
        call = _hook("_call_", [*arguments, *map(self.visit, node.args)])
        call.keywords = list(map(self.visit, node.keywords))
        return call

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        if isinstance(node.op, ast.BitXor):
            raise TypeError("`^` is not a power here")
        return self._operation(node, node.op, [node.left, node.right])

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        return self._operation(node, node.op, [node.operand])

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        if len(node.ops) > 1:
            raise TypeError("a chain of comparisons is written (a < x) & (x < b)")
        return self._operation(node, node.ops[0], [node.left, *node.comparators])

    def _operation(self, node: ast.expr, op: ast.AST, operands: list[ast.expr]) -> ast.AST:
        if type(op) not in _OPERATORS:
            self.indexes = True
            return self.generic_visit(node)
        asks = any(getattr(part, "attr", None) in _MISSING_TESTS for part in ast.walk(node))
        leading = [ast.Constant(type(op).__name__), ast.Constant(asks)]
        return _hook("_operate_", [*leading, *map(self.visit, operands)])


def _hook(name: str, arguments: list[ast.expr]) -> ast.Call:
    return ast.Call(ast.Name(name, ast.Load()), arguments, [])


def _operate(symbol: str, asks_about_missing: bool, *operands: Any) -> Any:
    """Booleans are 0 and 1 in arithmetic, and a missing value stays missing in logic.

    Code that asks about missing values itself, as `x.notna() & (x > 0)`, gets its answer.
    """
    kind = getattr(ast, symbol)
    apply = _OPERATORS[kind]
    if not any(map(_is_vector, operands)):
        return apply(*operands)
    if kind in (ast.BitAnd, ast.BitOr, ast.Invert):
        result = apply(*map(_logical, operands))
        return result if asks_about_missing else _blank(result, operands)
    if issubclass(kind, ast.cmpop):
        if {_sort(value) for value in operands} == {"number", "text"}:
            raise TypeError("it compares numbers with text")
        return _blank(apply(*map(_number, operands)), operands)
    return apply(*map(_number, operands))


def _elementwise(function: np.ufunc, args: list[Any], kw: dict[str, Any], bare: bool) -> Any:
    if function is np.log and bare and len(args) + len(kw) == 2 and kw.keys() <= {"base"}:
        values, base = *args, *kw.values()
        return np.log(values) / np.log(base)
    if len(args) > function.nin or "out" in kw:
        raise TypeError(f"{function.__name__} takes {function.nin}, and would write into another")
    return function(*args, **kw)


def _choose(condition: Any, yes: Any, no: Any) -> Any:
    return _blank(np.where(_filled(condition), _number(yes), _number(no)), [condition])


def _apply(
    owner: Any, path: list[str], name: str, args: tuple[Any, ...], kw: dict[str, Any]
) -> Any:
    """Calls a function that knows nothing of missing booleans, and blanks their rows after it."""
    if name in _ARITHMETIC_METHODS or name in _SUMMARIES:
        owner, args = _number(owner), tuple(map(_number, args))
    given = [*args, *kw.values()]
    nested = [item for value in given if isinstance(value, list | tuple) for item in value]
    unknown = [value for value in (*given, *nested) if _is_nullable(value)]
    if name == "isin":
        tested, table = ([owner, *given] if _is_vector(owner) else given)[:2]
        unknown += [] if pd.isna(list(table)).any() else [tested]
    elif name in _TESTS:
        unknown += [owner, *given]
        owner = _filled(owner)
    function = functools.reduce(getattr, path, owner)
    result = function(*map(_filled, args), **{word: _filled(value) for word, value in kw.items()})
    return result if "na" in kw else _blank(result, unknown)


def _blank(result: Any, sources: Collection[Any]) -> Any:
    """The result, missing in the rows where any of these is."""
    if not isinstance(result, pd.Series | pd.DataFrame | np.ndarray) or result.ndim == 0:
        return result
    masks = [pd.isna(v) for v in sources if _is_vector(v) and len(v) == len(result)]
    rows = np.logical_or.reduce([np.asarray(mask) for mask in masks])
    if not np.any(rows):
        return result
    if result.ndim > 1:
        result = result.astype(np.float64)
        result[rows] = np.nan
        return result
    series = pd.Series(result)
    return (series.astype("boolean") if series.dtype == bool else series).mask(rows)


def is_boolean(value: Any) -> bool:
    return isinstance(value, pd.Series | np.ndarray) and value.dtype.kind == "b"


def _is_vector(value: Any) -> bool:
    return isinstance(value, pd.Series | np.ndarray) and value.ndim == 1


def _is_nullable(value: Any) -> bool:
    return isinstance(value, pd.Series) and isinstance(value.dtype, pd.BooleanDtype)


def _is_summary(value: Any) -> bool:
    return (
        isinstance(value, float | np.number | np.ndarray) and np.asarray(value).dtype.kind in "fi"
    )


def _number(value: Any) -> Any:
    return value.astype(np.float64) if is_boolean(value) else value


def _logical(value: Any) -> Any:
    if not _is_vector(value) or is_boolean(value):
        return value
    return _blank(value.astype(np.float64) != 0, [value])


def _filled(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_filled, value))
    return value.fillna(False).astype(bool) if _is_nullable(value) else value


def _sort(value: Any) -> str:
    if isinstance(value, pd.Series | np.ndarray):
        if value.dtype.kind in "biuf":
            return "number"
        return "text" if pd.api.types.infer_dtype(value) == "string" else "other"
    return "text" if isinstance(value, str) else "number" if np.isscalar(value) else "other"
