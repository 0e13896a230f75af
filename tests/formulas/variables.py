"""Random frames, and random variables on them: each with its two spellings and its plain values.

The plain values are computed cell by cell, with None for missing, and use nothing of the package.
"""

import math
import operator
import statistics
from dataclasses import dataclass
from random import Random

import numpy as np
from scipy.interpolate import BSpline

Row = dict[str, object]

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul}
COMPARISONS = {">": operator.gt, ">=": operator.ge, "<": operator.lt, "<=": operator.le}
RANKS = ["low", "mid", "high"]


def frame(random: Random) -> list[Row]:
    """A panel with gaps and missing values, in any order. `n` overflows R's integers if squared."""
    rows = []
    for unit in range(1, 21):
        for time in range(1, 9):
            values = {
                **{name: round(random.gauss(0, 1), 6) for name in "yxz"},
                "w": round(random.uniform(0.5, 3), 6),
                "n": random.randint(30000, 90000),
                "k": random.randint(0, 2),
                **{name: random.random() < 0.5 for name in "ab"},
                "g": random.choice(["east", "North", "west"]),
                "h": random.choice(["p", "q"]),
                "o": random.choice(RANKS),
            }
            blanked = {name: None for name in values if random.random() < 0.015}
            if time == 1 or random.random() > 0.04:
                rows.append({"unit": unit, "time": time} | values | blanked)
    random.shuffle(rows)
    return rows


@dataclass(frozen=True)
class Variable:
    """`kind` is number, boolean, factor or basis. A basis has a tuple for each row."""

    r: str
    python: str
    kind: str
    values: tuple
    bare: bool = True
    """Whether it can stand in a formula, or beside an operator, with no brackets."""


def derived(spelling, kind, function, *parts, python=None, bare=True) -> Variable:
    """A function of some variables, which is missing wherever any of them is."""

    def spell(template, language):
        codes = [getattr(part, language) for part in parts]
        wrapped = [c if part.bare else f"({c})" for c, part in zip(codes, parts, strict=True)]
        return template.format(*wrapped, plain=codes[0])

    rows = zip(*(part.values for part in parts), strict=True)
    values = tuple(None if None in row else function(*row) for row in rows)
    return Variable(spell(spelling, "r"), spell(python or spelling, "python"), kind, values, bare)


def present(variable: Variable) -> list[float]:
    return [float(value) for value in variable.values if value is not None]


class Variables:
    """Draws variables on one frame."""

    def __init__(self, rows: list[Row], random: Random) -> None:
        self.rows, self.random = rows, random

    def column(self, names: str, kind: str) -> Variable:
        name = self.random.choice(names)
        return Variable(name, name, kind, tuple(row[name] for row in self.rows))

    def shift(self, inner: Variable, op: str, k: int) -> Variable:
        cells = [(row["unit"], row["time"]) for row in self.rows]
        known = dict(zip(cells, inner.values, strict=True))
        other = [known.get((unit, time + (k if op == "f" else -k))) for unit, time in cells]
        moved = Variable("", "", inner.kind, tuple(other))
        spelling = f"{op}({{plain}}{f', {k}' if k > 1 else ''})"
        if op == "d":
            return derived(spelling, "number", operator.sub, inner, moved)
        named = derived(spelling, inner.kind, lambda value: value, inner)
        return Variable(named.r, named.python, inner.kind, moved.values)

    def shifted(self, inner: Variable, ops: str = "llf") -> Variable:
        # Shifts that meet add up first, which the packages' own tests hold.
        if inner.r[:2] in ("l(", "f(", "d(") and inner.bare:
            return inner
        return self.shift(inner, self.random.choice(ops), self.random.choice([1, 1, 2]))

    def number(self, depth: int) -> Variable:
        form = self.random.randrange(12) if depth else -1
        if form in (0, 1, 2):
            sign = self.random.choice(list(ARITHMETIC))
            left, right = self.operand(depth - 1), self.operand(depth - 1)
            sign = "*" if left == right else sign
            return derived(f"{{}} {sign} {{}}", "number", ARITHMETIC[sign], left, right, bare=False)
        if form == 3:
            return self.shifted(self.number(depth - 1), "lfd")
        if form in (4, 5):
            return self.centred(self.operand(depth - 1))
        if form == 6:
            parts = self.boolean(depth - 1), self.operand(depth - 1), self.number(0)
            values = zip(*(part.values for part in parts), strict=True)
            chosen = tuple(None if c is None else yes if c else no for c, yes, no in values)
            r, python = (", ".join(getattr(p, name) for p in parts) for name in ("r", "python"))
            return Variable(f"ifelse({r})", f"np.where({python})", "number", chosen)
        if form == 7:
            n = self.column("n", "number")
            return derived("{0} * {0} / 1e9", "number", lambda v: v * v / 1e9, n, bare=False)
        if form in (8, 9):
            spelling, function, bare = self.random.choice(
                [
                    ("abs({plain})", abs, True),
                    ("log(abs({plain}) + 1)", lambda v: math.log(abs(v) + 1), True),
                    ("log(abs({plain}) + 1, 2)", lambda v: math.log2(abs(v) + 1), True),
                    ("exp(-abs({plain}))", lambda v: math.exp(-abs(v)), True),
                    ("{} ** 2", lambda v: v**2, False),
                    ("-{}", lambda v: -v, False),
                ]
            )
            return derived(spelling, "number", function, self.operand(depth - 1), bare=bare)
        return self.column("xzw", "number")

    def operand(self, depth: int) -> Variable:
        return self.boolean(depth) if self.random.random() < 0.3 else self.number(depth)

    def centred(self, inner: Variable) -> Variable:
        mean, spread = statistics.fmean(present(inner)), statistics.stdev(present(inner))
        if spread > 1e-6 and self.random.random() < 0.6:
            return derived("scale({plain})", "number", lambda v: (v - mean) / spread, inner)
        r, python = "{0} - mean({plain}, na.rm = TRUE)", "{0} - {0}.mean()"
        if "np.where" in inner.python or "scale" in inner.python:  # These give arrays.
            python = "{0} - np.nanmean({plain})"
        return derived(r, "number", lambda v: v - mean, inner, python=python, bare=False)

    def boolean(self, depth: int) -> Variable:
        form = self.random.randrange(10) if depth else -1
        if form in (0, 1):
            sign, inner = self.random.choice(list(COMPARISONS)), self.number(depth - 1)
            # Halfway between two values, where no rounding can decide the comparison.
            values = sorted({round(value, 6) for value in present(inner)})
            cut = round(statistics.fmean(values[max(len(values) // 2 - 1, 0) :][:2]) + 1e-7, 7)
            test, spelling = COMPARISONS[sign], f"{{}} {sign} {cut!r}"
            return derived(spelling, "boolean", lambda v: test(v, cut), inner, bare=False)
        if form in (2, 3):
            sign, function = self.random.choice([("&", operator.and_), ("|", operator.or_)])
            parts = self.boolean(depth - 1), self.boolean(depth - 1)
            return derived(f"{{}} {sign} {{}}", "boolean", function, *parts, bare=False)
        if form == 4:
            inner = self.boolean(depth - 1)
            return derived("!{}", "boolean", operator.not_, inner, python="~{}", bare=False)
        if form == 5:
            return self.shifted(self.boolean(depth - 1))
        if form in (6, 7, 8):
            name, r, python, test = self.random.choice(
                [
                    ("k", "{} %in% c(0, 2)", "{}.isin([0, 2])", lambda v: v != 1),
                    ("k", "{} %in% 1", "np.isin({}, [1])", lambda v: v == 1),
                    ("g", "{} %in% 'east'", "{}.isin(['east'])", lambda v: v == "east"),
                    ("g", "grepl('st', {})", "{}.str.contains('st')", lambda v: "st" in v),
                    ("h", "{} != 'p'", "{} != 'p'", lambda v: v != "p"),
                    ("x", "{} > 0", "{}.gt(0)", lambda v: v > 0),
                    ("w", "{0} >= 1 & {0} <= 2", "{}.between(1, 2)", lambda v: 1 <= v <= 2),
                ]
            )
            inner = self.column(name, "any")
            inner = self.shifted(inner) if form == 8 else inner
            return derived(r, "boolean", test, inner, python=python, bare=False)
        return self.column("ab", "boolean")

    def factor(self) -> Variable:
        form = self.random.randrange(6)
        inner = self.boolean(1) if form == 0 else self.column("ghok"[: 3 + (form < 3)], "factor")
        if form < 3:
            inner = derived("factor({plain})", "factor", lambda value: value, inner)
        return self.shifted(inner) if self.random.random() < 0.15 else inner

    def basis(self) -> Variable:
        inner = self.column("xzw", "number")
        inner = self.random.choice([inner, self.shifted(inner, "ld"), self.centred(inner)])
        values = np.array(present(inner))
        if self.random.random() < 0.6:
            spelling = "poly({plain}, 2)"
            q, r = np.linalg.qr(np.vander(values, 3, increasing=True))
            columns = (q * np.sign(np.diag(r)))[:, 1:]
        else:
            spelling = "bs({plain}, df = 4)"
            knots = [values.min()] * 4 + [np.median(values)] + [values.max()] * 4
            columns = BSpline.design_matrix(values, knots, 3).toarray()[:, 1:]
        at = dict(zip(values, map(tuple, columns), strict=True))
        basis = derived(spelling, "basis", at.get, inner)
        return self.shifted(basis) if self.random.random() < 0.3 else basis

    def regressor(self) -> Variable:
        makers = [self.number, self.boolean, lambda _: self.factor(), lambda _: self.basis()]
        variable = self.random.choices(makers, [8, 4, 5, 2])[0](self.random.randrange(4))
        if variable.bare:
            return variable
        return derived("I({plain})", variable.kind, lambda value: value, variable)

    def outcome(self) -> Variable:
        y = self.column("y", "number")
        sign = self.random.choice("-*")
        other = derived(f"{{}} {sign} {{}}", "number", ARITHMETIC[sign], y, self.operand(1))
        scaled = derived("{} / 100", "number", lambda value: value / 100, y)
        return self.random.choice([y, y, y, other, scaled, self.shift(y, "d", 1)])
