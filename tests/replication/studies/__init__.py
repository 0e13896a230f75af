"""The studies that `scripts/replicate` runs. A module's name, with hyphens, is its study's name.

A module has:

- `REPS`: the usual number of replications;
- `cells()`: the list of `Cell`s to run;
- `verdicts(results)`: a `Verdict` for each target. `results` has the columns of `monte_carlo`, each
  cell's `variant` and `seconds`, and the paper's figure as `printed`;
- optionally `draw(cell, rng)`: one replication's scores, for cells that `monte_carlo` cannot draw;
- optionally `printed()`: figures that the file of the papers' tables lacks, in its columns;
- optionally `figure(results)`: a matplotlib figure.
"""
