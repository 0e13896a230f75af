"""Random formulas, each with its two spellings and its plain design matrix."""

import itertools
from dataclasses import dataclass
from random import Random

import numpy as np
from variables import Row, Variable, Variables

Term = frozenset[Variable]

PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "%in%": 3, ":": 4, "^": 5}


@dataclass(frozen=True)
class Side:
    """A part of a formula's right side, and the terms that Wilkinson's rules make of it."""

    r: str
    python: str
    terms: frozenset[Term]
    precedence: int = 6

    def within(self, precedence: int) -> tuple[str, str]:
        form = "({})" if self.precedence < precedence else "{}"
        return form.format(self.r), form.format(self.python)


def joined(sign: str, left: Side, right: Side) -> Side:
    crossed = {a | b for a in left.terms for b in right.terms}
    all_left, all_right = (frozenset().union(*side.terms) for side in (left, right))
    terms = {
        "+": left.terms | right.terms,
        "-": left.terms - right.terms,
        ":": crossed,
        "*": left.terms | right.terms | crossed,
        "/": left.terms | {all_left | term for term in right.terms},
        "%in%": {term | all_right for term in left.terms},
    }[sign]
    texts = zip(left.within(PRECEDENCE[sign]), right.within(PRECEDENCE[sign] + 1), strict=True)
    r, python = (f"{one} {sign} {other}" for one, other in texts)
    return Side(r, python, frozenset(terms), PRECEDENCE[sign])


def side(variables: Variables, pool: list[Variable], size: int) -> Side:
    random = variables.random
    if size == 1 and random.random() < 0.04:
        column = variables.column("xzw", "number")
        lags = frozenset(frozenset([variables.shift(column, "l", k)]) for k in (2, 3))
        return Side(f"l({column.r}, 2:3)", f"l({column.r}, [2, 3])", lags)
    if size == 1:
        variable = pool.pop() if len(pool) > 1 else pool[0]
        pool[:0] = [variable] if random.random() < 0.5 else []
        return Side(variable.r, variable.python, frozenset([frozenset([variable])]))
    split = random.randrange(1, size)
    sign = random.choices(["+", ":", "*", "/", "-", "%in%"], [24, 8, 8, 3, 2, 1])[0]
    whole = joined(sign, side(variables, pool, split), side(variables, pool, size - split))
    if sign == "+" and random.random() < 0.08:
        pairs = frozenset(a | b for a in whole.terms for b in whole.terms)
        return Side(f"({whole.r})^2", f"({whole.python})^2", pairs, PRECEDENCE["^"])
    return whole


@dataclass(frozen=True)
class Model:
    r: str
    python: str
    outcome: Variable
    terms: frozenset[Term]
    intercept: bool

    @property
    def variables(self) -> frozenset[Variable]:
        return frozenset().union(*self.terms)

    def complete(self) -> np.ndarray:
        columns = [variable.values for variable in (self.outcome, *self.variables)]
        return np.array([None not in row for row in zip(*columns, strict=True)])

    def matrix(self) -> np.ndarray:
        """On the complete rows: each term's slope in every cell of its factors."""
        rows = self.complete()

        def columns(variable: Variable) -> list[np.ndarray]:
            values = np.array(list(itertools.compress(variable.values, rows)))
            if variable.kind == "factor":
                return [values == level for level in np.unique(values)]
            return list(values.reshape(len(values), -1).T)

        products = (itertools.product(*map(columns, term)) for term in self.terms)
        return np.column_stack([np.prod(c, axis=0, dtype=float) for p in products for c in p])


def model(rows: list[Row], random: Random) -> Model:
    """A formula with some term, and with enough complete rows to tell two models apart."""
    variables = Variables(rows, random)
    while True:
        size = random.randint(1, 4)
        right = side(variables, [variables.regressor() for _ in range(size)], size)
        outcome = variables.outcome()
        form = random.choices(["{}", "{} - 1", "0 + {}", "{} + 0", "1 + {}"], [14, 3, 1, 1, 1])[0]
        r = f"{outcome.r} ~ {form.format(right.r)}"
        python = f"{outcome.python} ~ {form.format(right.python)}"
        drawn = Model(r, python, outcome, right.terms, form in ("{}", "1 + {}"))
        complete = drawn.complete().sum()
        if drawn.terms and complete > 30 and drawn.matrix().shape[1] < complete / 2:
            return drawn
