"""Prepares a new formula: writes out ranges of lags, and refuses what R would read otherwise."""

from __future__ import annotations

import ast
import copy
import re
from collections.abc import Callable, Collection, Iterator
from typing import Any

import numpy as np

from panelbreaks._errors import PanelError
from panelbreaks._formula import Names, without_strings
from panelbreaks._scope import Memory, Scope
from panelbreaks._shifts import OPERATORS

# More than a year of weekly lags, and refused before the columns fill the memory.
_TERMS_IN_RANGE_AT_MOST = 100

_INNERMOST = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_CALL = re.compile(r"(?:[\w.]+\s*[(\[]|\{)")
_COMPARISON = re.compile(r"[<>]|[=!]=")
_EXPONENT = re.compile(r"(?:\^|\*\*)\s*\d+")
_CONSTANT = re.compile(r"(?<![\w.])[01](?![\w.])")
_MULTIPLIED_CONSTANT = re.compile(rf"[:*/%]\s*{_CONSTANT.pattern}|{_CONSTANT.pattern}\s*[:*/%]")


def prepare(text: str, columns: Collection[str]) -> str:
    names = Names(columns)
    left, tilde, right = names.hide(text).partition("~")
    for code in (f"({left})", right):
        _refuse_bare_comparisons(code, names)
    skeleton = _replace_calls(right, lambda call: "call")
    _refuse_inner_constants(_EXPONENT.sub("", skeleton))
    if "%in%" in skeleton:
        raise PanelError(
            "`b %in% a` is a:b in R, but a + a:b in formulaic. Write the one that you mean. For "
            "membership, write x.isin([1, 2])."
        )
    return names.written(left + tilde + _replace_calls(right, lambda call: _expanded(call, names)))


def _groups(code: str) -> Iterator[str]:
    """The text within each pair of brackets, without that of the pairs inside it."""
    code = without_strings(code)
    while match := _INNERMOST.search(code):
        yield match[1]
        code = f"{code[: match.start()]}_{code[match.end() :]}"


def _refuse_bare_comparisons(code: str, names: Names) -> None:
    for piece in (piece for group in _groups(code) for piece in group.split(",")):
        if _COMPARISON.search(piece) and re.search(r"[&|]", piece):
            raise PanelError(
                f"In `{names.written(code).strip()}`, Python would take & and | before a "
                "comparison. Put each comparison in brackets, as in I((x > 0) & (z > 0))."
            )


def _refuse_inner_constants(skeleton: str) -> None:
    if _MULTIPLIED_CONSTANT.search(skeleton) or any(map(_CONSTANT.search, _groups(skeleton))):
        raise PanelError(
            "The formula has a 0 or 1 in brackets or in an interaction, where its meaning is in "
            "doubt. Write `- 1` on its own to drop the intercept, and put I() around arithmetic."
        )


def _replace_calls(code: str, change: Callable[[str], str]) -> str:
    """Changes each piece of Python code that the formula's own operators join."""
    bare, pieces, done = without_strings(code), [], 0
    while match := _CALL.search(bare, done):
        end, depth = match.end(), 1
        while depth and end < len(bare):
            depth += (bare[end] in "([{") - (bare[end] in ")]}")
            end += 1
        pieces += [code[done : match.start()], change(code[match.start() : end])]
        done = end
    return "".join([*pieces, code[done:]])


def _expanded(call: str, names: Names) -> str:
    try:
        terms = _shifts_in_range(ast.parse(call, mode="eval").body, names)
    except SyntaxError:
        if re.fullmatch(r"[lfd]\(.*,.*\w\s*:\s*\w.*", call):
            raise PanelError(
                f"`{names.written(call)}` has R's form of a range. In Python, write "
                "l(x, [1, 2, 3]) or l(x, range(1, 4))."
            ) from None
        return call
    return call if terms is None else f"({' + '.join(map(ast.unparse, terms))})"


def _shifts_in_range(node: ast.expr, names: Names) -> list[ast.expr] | None:
    """The terms that a chain of shifts stands for, or None where it has no range."""
    if not (isinstance(node, ast.Call) and ast.unparse(node.func) in OPERATORS and node.args):
        return None
    inner = _shifts_in_range(node.args[0], names)
    counts = [*node.args[1:], *(word.value for word in node.keywords if word.arg == "k")]
    ks = _range(counts[0]) if len(counts) == 1 else None
    if inner is None and ks is None:
        return None
    inner = inner or node.args[:1]
    if len(inner) * len(ks or [1]) > _TERMS_IN_RANGE_AT_MOST:
        raise PanelError(
            f"`{names.written(ast.unparse(node))}` stands for {len(inner) * len(ks or [1])} terms, "
            f"and the most is {_TERMS_IN_RANGE_AT_MOST}. Shorten the range."
        )
    tails = [counts] if ks is None else [[ast.Constant(np.asarray(k).item())] for k in ks]
    return [ast.Call(node.func, [copy.deepcopy(x), *tail], []) for x in inner for tail in tails]


def _range(node: ast.expr) -> Collection[Any] | None:
    """The values of a shift's `k`, where it is a list. Any other is the evaluator's to judge."""
    if isinstance(node, ast.Constant):
        return None
    scope = Scope(Memory())
    try:
        used = {part.id for part in ast.walk(node) if isinstance(part, ast.Name)}
        value = eval(ast.unparse(node), {name: scope.find(name, called=False) for name in used})
    except Exception:
        return None
    value = value.tolist() if isinstance(value, np.ndarray) else value
    return value if isinstance(value, list | tuple | range) and len(value) else None
