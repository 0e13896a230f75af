"""Writes the cvxpy solutions that the core's lasso is checked against.

Run it with cvxpy installed; it rewrites java-core/src/test/resources/lasso_cvxpy.json.
"""

import json
from pathlib import Path

import cvxpy as cp
import numpy as np

TARGET = Path(__file__).parents[2] / "java-core/src/test/resources/lasso_cvxpy.json"
UNITS, PERIODS, SIZE = 8, 7, 2


def problem(differenced, gmm, rng):
    x = rng.normal(size=(SIZE, PERIODS, UNITS)).round(2)
    z = (np.concatenate([x, x[:1]]) + rng.normal(size=(SIZE + 1, PERIODS, UNITS))).round(2)
    slope = np.where(np.arange(PERIODS) < PERIODS // 2, 0.5, 1.5)[:, None]
    y = (slope * x.sum(axis=0) + rng.normal(size=(PERIODS, UNITS))).round(2)
    weights = rng.uniform(0.5, 2, PERIODS).round(2)
    penalty = 0.4

    b = cp.Variable((PERIODS, SIZE))
    levels = [y[t] - x[:, t].T @ b[t] for t in range(PERIODS)]
    loss = 0
    for t in range(int(differenced), PERIODS):
        residual = levels[t] - levels[t - 1] if differenced else levels[t]
        if gmm:
            instruments = np.concatenate([z[:, t], z[:, t - 1]]) if differenced else z[:, t]
            residual = np.linalg.qr(instruments.T)[0].T @ residual
        loss += cp.sum_squares(residual) / UNITS
    jumps = sum(weights[t] * cp.norm(b[t] - b[t - 1]) for t in range(1, PERIODS))
    tight = {"tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "tol_feas": 1e-10}
    cp.Problem(cp.Minimize(loss + penalty * jumps)).solve(cp.CLARABEL, **tight)
    return {
        "differenced": differenced,
        "y": y.tolist(),
        "x": x.tolist(),
        "z": z.tolist() if gmm else [],
        "weights": weights.tolist(),
        "penalty": penalty,
        "coefficients": b.value.round(8).tolist(),
    }


if __name__ == "__main__":
    generator = np.random.default_rng(1)
    problems = [problem(d, g, generator) for d in (False, True) for g in (False, True)]
    TARGET.write_text("[\n" + ",\n".join(map(json.dumps, problems)) + "\n]\n")
