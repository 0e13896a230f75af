"""What a formula's code can refer to, besides columns."""

from __future__ import annotations

import ast
import builtins
import copy
import functools
import inspect
from collections import ChainMap
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from panelbreaks._errors import PanelError, caller
from panelbreaks._jobs import plain

_BUILTINS = ("abs", "bool", "float", "int", "list", "max", "min", "pow", "range", "round", "str")
_NUMPY = ("clip", "inf", "isin", "nan", "nan_to_num", "pi", "round", "where")
_FITTED_TO_ROWS = ("center", "scale", "standardize", "poly", "bs", "cc", "cr", "cs")
_METHODS = (
    *("abs", "astype", "between", "clip", "fillna", "isin", "isna", "notna", "pow", "round"),
    *("max", "mean", "median", "min", "quantile", "std", "var"),
    *("eq", "ge", "gt", "le", "lt", "ne"),
    *("diff", "helmert", "poly", "sum", "treatment", "SAS"),
)


@dataclass
class Memory:
    """What evaluating a formula settled, so that new rows are treated alike."""

    constants: dict[str, Any] = field(default_factory=dict)
    transforms: dict[str, dict[str, Any]] = field(default_factory=dict)
    levels: dict[str, list[Any]] = field(default_factory=dict)
    functions: dict[str, Any] = field(default_factory=dict)
    """The user's own functions and objects, which are neither pickled nor saved."""

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "functions": {}}


class Scope:
    """Looks names up: in the memory, then where the user made the call, then in formulaic.

    With `from_file`, the code came from a saved fit, and may be anyone's. It then reaches only
    the usual transformations and the functions that the caller defined.
    """

    def __init__(self, memory: Memory, from_file: bool = False, predicting: bool = False) -> None:
        frame, _ = caller()
        self._user = ChainMap(dict(frame.f_locals), frame.f_globals)
        self.memory, self.predicting = memory, predicting
        self.from_file = from_file

    def state(self, code: str) -> dict[str, Any]:
        """The centres, knots and summaries of some code. New rows get a copy, to change nothing."""
        if self.predicting:
            return copy.deepcopy(self.memory.transforms.get(code, {}))
        return self.memory.transforms.setdefault(code, {})

    def find(self, name: str, called: bool) -> Any:
        """The object of this name. Raises `KeyError` if there is none."""
        for known in (self.memory.functions, self.memory.constants):
            if name in known and (callable(known[name]) or not called):
                return known[name]
        if name in self._user and self._may_use(self._user[name], called):
            found = self._user[name]
            if isinstance(found, int | float | str | list | tuple | np.number | np.ndarray):
                self.memory.constants[name] = plain(found)
            else:
                self.memory.functions[name] = found
            return found
        if name in _transforms():
            return _transforms()[name]
        if name in _BUILTINS or (not self.from_file and hasattr(builtins, name)):
            return getattr(builtins, name)
        raise KeyError(name)

    def check(self, code: ast.expr, written: str) -> None:
        """Refuses code from a file that could do more than transform columns."""
        if self.from_file and not all(map(_is_plain, ast.walk(code))):
            raise PanelError(
                f"The saved formula has `{written}`, and code of that kind is not run from a file. "
                "Fit the model again, or keep the fit with pickle."
            )

    def _may_use(self, found: Any, called: bool) -> bool:
        if self.from_file:
            return inspect.isfunction(found) and found.__module__ == self._user.get("__name__")
        return callable(found) or not called


def _is_plain(node: ast.AST) -> bool:
    if isinstance(node, ast.Attribute):
        if isinstance(node.value, ast.Name) and node.value.id == "np":
            return node.attr in _NUMPY or isinstance(vars(np).get(node.attr), np.ufunc)
        return node.attr in _METHODS
    return not isinstance(node, ast.Lambda | ast.comprehension | ast.NamedExpr)


@functools.cache
def _transforms() -> Mapping[str, Any]:
    from formulaic.transforms import TRANSFORMS

    fitted = {name: _past_gaps(TRANSFORMS[name], bounded=name == "bs") for name in _FITTED_TO_ROWS}
    return {**TRANSFORMS, **fitted, "exp10": lambda x: 10.0**x, "sqrt": np.sqrt}


def _past_gaps(transform: Callable[..., Any], bounded: bool) -> Callable[..., Any]:
    """Makes a transformation skip missing values, one of which would spoil every row.

    A B-spline means nothing beyond the fit's range, so `bounded` leaves such new rows missing too.
    """
    from formulaic.utils.stateful_transforms import stateful_transform

    def on_usable(data: Any, *args: Any, _state: Any = None, **options: Any) -> Any:
        values = np.array(data, dtype=np.float64)
        if values.ndim > 1:
            raise TypeError("it takes one column at a time")
        usable = ~np.isnan(values)
        if bounded and "knots" in _state and options.get("extrapolation", "raise") == "raise":
            usable &= (values >= _state["lower_bound"]) & (values <= _state["upper_bound"])
        given = values[usable] if usable.any() else np.full(2, _state.get("lower_bound", 0.0))
        places = np.where(usable, np.cumsum(usable) - 1, -1)
        result = transform(given, *args, _state=_state, **options)
        return map_columns(result, lambda column: np.append(column, np.nan)[places])

    wrapped: Callable[..., Any] = stateful_transform(on_usable)
    return wrapped


def map_columns(data: Any, change: Callable[[Any], Any]) -> Any:
    """Changes each column of an array, a frame or a basis, and keeps the columns' names."""
    from formulaic.materializers.types import FactorValues

    if hasattr(data, "__formulaic_metadata__"):
        changed = map_columns(data.__wrapped__, change)
        return FactorValues(changed, metadata=data.__formulaic_metadata__)
    if isinstance(data, dict | pd.DataFrame):
        return {name: change(np.asarray(column, dtype=float)) for name, column in data.items()}
    return np.apply_along_axis(change, 0, np.asarray(data, dtype=float))
