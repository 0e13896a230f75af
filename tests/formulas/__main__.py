"""Holds R, Python and a plain design matrix to the same model, on seeded formulas and frames.

    python tests/formulas [--count 2000] [--seed 0]

Both packages must be installed. Nothing is fitted: two designs are the same model if they use the
same rows and outcome and span the same space. Each must also give a few units' rows again, as
`predict` does, from those rows alone. Each frame has the next seed, and 25 formulas.
"""

import argparse
import collections
import json
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from random import Random

import numpy as np
import pandas as pd
from models import Model, model
from panelbreaks import PanelError, _formula, _syntax
from panelbreaks._design import Design
from panelbreaks._evaluation import Evaluator
from panelbreaks._frames import Frame
from panelbreaks._scope import Memory, Scope
from panelbreaks._shifts import Grid
from variables import RANKS, frame

FORMULAS_PER_FRAME = 25
NEW_UNITS = 2
TOLERANCE = 1e-7

# The refusals that docs/reference.md names. Any other is a disagreement.
REFUSALS = {
    "R": ["no slope at a factor's first level", "fewer than two levels"],
    "Python": ["could mean a column for where", "`b %in% a`", "fewer than two levels"],
}


def python_design(text: str, data: pd.DataFrame) -> dict:
    def on(rows: pd.DataFrame, predicting: bool) -> Design:
        units, times = (rows[name].to_numpy() - 1 for name in ("unit", "time"))
        grid = Grid(units, times, np.arange(times.max() + 1))
        scope = Scope(memory, predicting=predicting)
        return Design(parsed, Evaluator(Frame(rows), grid, parsed.names, scope))

    try:
        parsed, memory = _formula.parse(_syntax.prepare(text, list(data)), list(data)), Memory()
        whole, few = on(data, False), on(data[data["unit"] <= NEW_UNITS], True)
        return {
            "outcome": whole.outcome().values,
            "columns": [column.values for column in whole.variables(parsed.regressors)],
            "intercept": parsed.regressors.intercept,
            "again": [column.values for column in few.variables(parsed.regressors)],
        }
    except PanelError as error:
        return {"refusal": str(error)}


def rank(*blocks: np.ndarray) -> int:
    matrix = np.column_stack(blocks)
    sizes = np.linalg.norm(matrix, axis=0)
    real = sizes > TOLERANCE**2
    return np.linalg.matrix_rank(matrix[:, real] / sizes[real], TOLERANCE) if real.any() else 0


def close(one: np.ndarray, other: np.ndarray) -> bool:
    return one.shape == other.shape and np.allclose(one, other, TOLERANCE, TOLERANCE, True)


def fault(design: dict, plain: Model, new_rows: np.ndarray, whole: bool) -> str | None:
    """How a design differs from the plain one. Unless `whole`, it need only span part of that."""
    outcome = np.array(design["outcome"], dtype=float)
    columns, again = (np.array(design[name], dtype=float).T for name in ("columns", "again"))
    rows = plain.complete()
    if not close(outcome, np.array(plain.outcome.values, dtype=float)):
        return "another outcome"
    if design["intercept"] != plain.intercept:
        return "another intercept"
    if not np.array_equal(~np.isnan(outcome + columns.sum(axis=1)), rows):
        return "other rows"
    if not close(again[rows[new_rows]], columns[new_rows & rows]):
        return "other values on new rows"
    constant = np.ones((rows.sum(), int(plain.intercept)))
    found, expected = (np.column_stack([constant, m]) for m in (columns[rows], plain.matrix()))
    if rank(found, expected) != rank(found) or (whole and rank(found) != rank(expected)):
        return "another span"
    return None


def judge(plain: Model, designs: dict[str, dict], new_rows: np.ndarray) -> list[str]:
    faults = []
    # Where Python refuses, R may keep lm's two columns for a boolean, which span the plain one.
    booleans = any(variable.kind == "boolean" for variable in plain.variables)
    as_in_lm = booleans and "refusal" in designs["Python"]
    for language, design in designs.items():
        if "columns" in design:
            found = fault(design, plain, new_rows, whole=not as_in_lm)
        elif any(piece in design.get("refusal", "") for piece in REFUSALS[language]):
            found = None
        else:
            found = design.get("refusal") or design["fault"]
        faults += [f"{language}: {found}"] if found else []
    if len({len(design["columns"]) for design in designs.values() if "columns" in design}) > 1:
        faults.append("the numbers of columns differ")
    return faults


def main(count: int, seed: int, folder: Path) -> int:
    drawn = []
    for number, start in enumerate(range(0, count, FORMULAS_PER_FRAME), start=1):
        random = Random(seed + number - 1)
        rows = frame(random)
        table = pd.DataFrame(rows, dtype=object).map(lambda v: str(v).upper() if v in (0, 1) else v)
        table.to_csv(folder / f"{number}.csv", index=False, na_rep="NA")
        drawn.append([model(rows, random) for _ in range(min(FORMULAS_PER_FRAME, count - start))])
    formulas = [[plain.r for plain in models] for models in drawn]
    job = {"formulas": formulas, "ranks": RANKS, "new_units": NEW_UNITS}
    (folder / "formulas.json").write_text(json.dumps(job))
    subprocess.run(["Rscript", Path(__file__).with_name("designs.R"), folder], check=True)
    in_r = json.loads((folder / "designs.json").read_text())

    tally = collections.Counter()
    for number, (models, r_designs) in enumerate(zip(drawn, in_r, strict=True), start=1):
        data = pd.read_csv(folder / f"{number}.csv")
        data["o"] = pd.Categorical(data["o"], RANKS, ordered=True)
        for plain, r_design in zip(models, r_designs, strict=True):
            designs = {"R": r_design, "Python": python_design(plain.python, data)}
            faults = judge(plain, designs, (data["unit"] <= NEW_UNITS).to_numpy())
            refusing = " and ".join(name for name, design in designs.items() if "refusal" in design)
            verdict = f"refused by {refusing}" if refusing else "the same model"
            tally["disagreements" if faults else verdict] += 1
            if faults:
                print(f"--seed {seed + number - 1}", plain.r, plain.python, *faults, sep="\n  ")
    print(f"{count} formulas:", ", ".join(f"{n} {verdict}" for verdict, n in tally.most_common()))
    # Refusing everything would disagree with nothing.
    return int(tally["disagreements"] > 0 or tally["the same model"] < 2 * count / 3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    warnings.simplefilter("error")
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(arguments.count, arguments.seed, Path(temporary)))
