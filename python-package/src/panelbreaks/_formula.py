"""The syntax of `outcome ~ regressors | instruments`."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from panelbreaks._errors import PanelError

Term = tuple[str, ...]
"""The factors that a term multiplies, each a Python expression."""

_STRING = r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*\""""
_TOKEN = re.compile(
    rf"`(?P<quoted>[^`]*)`|\bQ\(\s*(?P<q>{_STRING})\s*\)|{_STRING}"
    r"|(?<![\w.])(?P<word>(?:[^\W\d]|[^\x00-\x7f\s])(?:[\w.]|[^\x00-\x7f\s])*)"
    r"(?P<applied>\s*(?:\(|=(?!=)))?"
)
_STAND_IN = re.compile(r"_column(\d+)_")
_DOT = re.compile(r"(?<![\w.)\]])\.(?![\w.])")
_SIMPLE_FACTOR = re.compile(r"(?:[lfd]\()*_column\d+_(?:(?:, ?\d+)?\))*")
_EXAMPLE = 'Write it as "y ~ x1 + x2", or with instruments as "y ~ x1 + x2 | z + x2".'
_FIXEST = 'In fixest\'s form, instruments come last, as in "y ~ w | unit + time | x ~ z".'


@dataclass(frozen=True)
class Terms:
    """One side of the bar."""

    terms: list[Term]
    intercept: bool


class Names:
    """Swaps columns' names for stand-ins, and back.

    A column may then be called `yield`, `gdp.pc` or `d`, none of which Python code could use.
    """

    def __init__(self, columns: Collection[str]) -> None:
        self._known = set(columns)
        self.columns: list[str] = []
        self._written: list[str] = []

    def hide(self, text: str) -> str:
        return _TOKEN.sub(self._hide_token, text)

    def column(self, code: str) -> str | None:
        """The column that this code is the stand-in for, if it is one."""
        match = _STAND_IN.fullmatch(code)
        return self.columns[int(match[1])] if match else None

    def show(self, code: str) -> str:
        """A factor's name: a column's own, or else the code as it was written."""
        return self.column(code) or self.written(code)

    def written(self, code: str) -> str:
        return _STAND_IN.sub(lambda match: self._written[int(match[1])], code)

    def _hide_token(self, token: re.Match[str]) -> str:
        if token["quoted"] is not None:
            return self._stand_in(token["quoted"], token[0])
        if token["q"]:
            return self._stand_in(ast.literal_eval(token["q"]), token[0])
        if not token["word"]:
            return token[0]
        parts = token["word"].split(".")
        # The last part of a called name is a function or a method, never a column.
        for count in range(len(parts) - bool(token["applied"]), 0, -1):
            name = ".".join(parts[:count])
            if name in self._known:
                return self._stand_in(name, name) + token[0][len(name) :]
        return token[0]

    def _stand_in(self, column: str, written: str) -> str:
        if column not in self.columns:
            self.columns.append(column)
            self._written.append(written)
        return f"_column{self.columns.index(column)}_"


@dataclass(frozen=True)
class Formula:
    """A parsed formula, whose code has stand-ins for the columns."""

    names: Names
    outcome: str
    regressors: Terms
    instruments: Terms | None
    expanded: str
    """The text in this package's own form, with any `.` written out."""
    effects: str | None = None
    """The `effects` that a formula in fixest's form names."""


def parse(
    text: object,
    columns: Sequence[str],
    reserved: Collection[str] = (),
    index: Sequence[str] = (),
) -> Formula:
    """Parses a formula. A `.` among the regressors is every column but the `reserved` ones.

    `index` has the unit and time columns, which fixest's form may name as effects.
    """
    if not isinstance(text, str):
        raise PanelError(f"`formula` must be text, not a {type(text).__name__}. {_EXAMPLE}")
    names = Names(columns)
    left, *rest = _split(names.hide(text), "~")
    if not rest or not left:
        raise PanelError(f'The formula "{text}" has no outcome before a `~`. {_EXAMPLE}')
    sides = _split(rest[0], "|")
    effects = _effects(sides[1], names, index) if len(sides) > 1 else None
    if effects:
        del sides[1]
    if len(rest) > 1:
        sides = _own_form(left, sides, rest[1:], names, effects)
    elif effects and len(sides) > 1:
        raise PanelError(f'The formula "{text}" has a part after its effects. {_FIXEST}')
    if len(sides) > 2 or not all(sides):
        raise PanelError(f'The formula "{text}" has an empty part or too many `|`. {_EXAMPLE}')

    if _DOT.search(without_strings(sides[0])):
        taken = {*reserved, *(names.column(match[0]) for match in _STAND_IN.finditer(left))}
        others = " + ".join(_quoted(name) for name in columns if name not in taken)
        sides[0] = _DOT.sub(f"({names.hide(others)})", sides[0])
    if len(sides) == 2 and _DOT.search(without_strings(sides[1])):
        sides[1] = _DOT.sub(lambda _: f"({sides[0]})", sides[1])

    regressors, *instruments = (_terms(side, names) for side in sides)
    expanded = names.written(f"{left} ~ {' | '.join(sides)}")
    outcome = _outcome(left, names)
    return Formula(names, outcome, regressors, next(iter(instruments), None), expanded, effects)


def outcome_text(formula: str) -> str:
    """The outcome of a formula that is known to be valid, as it was written."""
    names = Names(())
    return names.show(_split(names.hide(formula), "~")[0])


def _outcome(code: str, names: Names) -> str:
    """The left side is arithmetic, as in R. A sum could be a list of outcomes, so it needs I()."""
    braced = re.fullmatch(r"\{([^{}]*)\}", code)
    try:
        node = ast.parse(braced[1].strip() if braced else code, mode="eval").body
    except SyntaxError:
        node = None
    several = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.BitOr)
    if node is None or (several and not braced):
        written = names.written(code)
        raise PanelError(
            f"The outcome must be one variable, not `{written}`. For arithmetic, write "
            f"I({written}), and put backticks around a name with spaces."
        )
    return ast.unparse(node)


def _terms(code: str, names: Names) -> Terms:
    pieces = _split(code, "+")
    if all(_is_simple(piece) for piece in pieces):
        # The usual formula needs no formulaic, which is slow to import.
        return Terms(list(dict.fromkeys((_normalised(piece),) for piece in pieces)), True)

    import formulaic

    try:
        parsed = formulaic.Formula.from_spec(f"y ~ {code}").rhs
    except (formulaic.errors.FormulaicError, SyntaxError) as error:
        reason = names.written(str(error).splitlines()[0]).rstrip(".")
        raise PanelError(
            f"`{names.written(code)}` in the formula cannot be read: {reason}. Put backticks "
            "around a name with spaces, and I() around arithmetic."
        ) from None
    terms = [tuple(factor.expr for factor in term.factors) for term in parsed]
    return Terms([term for term in terms if term != ("1",)], ("1",) in terms)


def _is_simple(code: str) -> bool:
    return bool(_SIMPLE_FACTOR.fullmatch(code)) and code.count("(") == code.count(")")


def _normalised(code: str) -> str:
    return re.sub(", ?", ", ", code)


def _effects(part: str, names: Names, index: Sequence[str]) -> str | None:
    """The `effects` that the part after the first bar names, if the unit is among its terms."""
    terms = [names.show(code) for code in _split(part, "+")]
    if not index or index[0] not in terms:
        return None
    if others := [term for term in terms if term not in index]:
        raise PanelError(
            f"The formula's effects can be only `{index[0]}` and `{index[1]}`, not `{others[0]}`. "
            "Unit effects absorb what is constant within units. Write any other as a regressor, in "
            "factor()."
        )
    return "twoway" if index[1] in terms else "unit"


def _own_form(
    outcome: str, sides: list[str], after: list[str], names: Names, effects: str | None
) -> list[str]:
    """The regressors and all instruments of fixest's `y ~ exogenous | endogenous ~ instruments`."""
    *before, endogenous = sides
    if not before or len(after) > 1 or (effects and len(before) > 1):
        raise PanelError(f"The formula has more than one `~`. {_EXAMPLE} {_FIXEST}")
    parts = [endogenous, after[0], *([] if before[0] in ("0", "1") else before[:1])]
    if not all(parts) or len(_split(after[0], "|")) > 1:
        raise PanelError(f"The formula has an empty part or too many `|`. {_FIXEST}")
    if any(_DOT.search(without_strings(part)) for part in parts):
        raise PanelError("In fixest's form with instruments, a `.` is in doubt. Name the columns.")
    own = [" + ".join([part, *parts[2:]]) for part in parts[:2]]
    if not effects:
        raise PanelError(
            "The formula is in fixest's form, which is read only where it names the unit among its "
            "effects. Otherwise set `effects`, and list all the instruments after one bar, "
            f"exogenous regressors included: {names.written(f'{outcome} ~ {own[0]} | {own[1]}')}."
        )
    return own


def _split(code: str, separator: str) -> list[str]:
    """Splits at a character wherever it is outside brackets and quotes."""
    pieces, start, depth = [], 0, 0
    for place, character in enumerate(without_strings(code)):
        depth += (character in "([{") - (character in ")]}")
        if character == separator and depth == 0:
            pieces.append(code[start:place].strip())
            start = place + 1
    return [*pieces, code[start:].strip()]


def without_strings(code: str) -> str:
    return re.sub(_STRING, lambda match: "_" * len(match[0]), code)


def _quoted(name: str) -> str:
    return name if name.isidentifier() else f"`{name}`"
