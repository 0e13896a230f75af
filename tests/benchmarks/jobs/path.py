"""The fused lasso's path, beside cvxpy. Both start from the same per-period cross-products."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks import hosts, panels, results, timing

UNITS, PERIODS, REGRESSORS = 100, 100, 3
PENALTIES = 50


def period_blocks():
    """Each period's mean products of the earlier levels, the differences and the outcome's."""
    data = panels.common(UNITS, PERIODS, REGRESSORS)
    values = data[[*panels.regressors(REGRESSORS), "y"]].to_numpy().reshape(UNITS, PERIODS, -1)
    columns = np.concatenate([values[:, :-1, :-1], np.diff(values, axis=1)], axis=2)
    columns -= columns.mean(axis=0)
    blocks = np.einsum("ita,itb->tab", columns, columns) / UNITS
    return np.concatenate([np.zeros_like(blocks[:1]), blocks])


def least_squares_form(blocks):
    """A sparse A and a c with loss = |A b - c|^2, where b is the periods' slopes end to end."""
    from scipy import sparse

    roots = sparse.block_diag([np.linalg.cholesky(block).T for block in blocks[1:]])
    width = blocks.shape[1]
    as_jump = sparse.eye(width, REGRESSORS)
    as_slopes = sparse.eye(width, REGRESSORS, -REGRESSORS)
    before, now = (sparse.eye(PERIODS - 1, PERIODS, k) for k in (0, 1))
    points = sparse.kron(now - before, as_jump) + sparse.kron(now, as_slopes)
    outcome = np.tile(np.eye(width)[-1], PERIODS - 1)
    return sparse.csc_array(roots @ points), roots @ outcome


def by_cvxpy(matrix, target, weights, penalties):
    """The problem is compiled once, with the penalty as a parameter."""
    import cvxpy

    slopes = cvxpy.Variable((PERIODS, REGRESSORS))
    penalty = cvxpy.Parameter(nonneg=True)
    loss = cvxpy.sum_squares(matrix @ cvxpy.vec(slopes, order="C") - target)
    jumps = cvxpy.norm(cvxpy.diff(slopes, axis=0), axis=1)
    problem = cvxpy.Problem(cvxpy.Minimize(loss + penalty * (weights @ jumps)))
    solutions = []
    for value in penalties:
        penalty.value = value
        problem.solve(warm_start=True)
        solutions.append(slopes.value)
    return np.array(solutions)


def beside_cvxpy():
    """Down to where the default search stops, and on to where nearly every period breaks."""
    for smallest_share in (1e-2, 1e-4):
        yield on_grid(smallest_share)


def on_grid(smallest_share):
    blocks = period_blocks()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "blocks"
        blocks.astype(">f8").tofile(file)
        ours = hosts.in_java("PathTime", file, REGRESSORS, PENALTIES, smallest_share)["path"]
    weights, penalties, slopes = (np.array(part) for part in ours.result)
    matrix, target = least_squares_form(blocks)

    def peer():
        return by_cvxpy(matrix, target, weights, penalties)

    def objectives(path):
        losses = ((path.reshape(PENALTIES, -1) @ matrix.T - target) ** 2).sum(axis=1)
        return losses + penalties * (np.linalg.norm(np.diff(path, axis=1), axis=2) @ weights)

    timing.warm_up(peer, 0)
    (theirs,) = timing.in_turn(peer, repeats=5)
    excess = objectives(slopes) / objectives(theirs.result) - 1
    results.require(excess.max() < 1e-12, f"cvxpy's objective is lower by {excess.max():.1e}")
    answers = results.agree("objectives", np.abs(excess).max(), 1e-5) + ", and ours is never higher"
    breaks = np.diff(slopes[-1], axis=0).any(axis=1).sum()
    job = f"the path at {PENALTIES} penalties, T = {PERIODS}, p = {REGRESSORS}, to {breaks} breaks"
    return results.faster(job, ours, "cvxpy", timing.time_only(theirs), 200, answers)
