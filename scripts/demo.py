"""Finds the breaks in a simulated panel whose regressor is endogenous."""

import sys
from pathlib import Path

import matplotlib
import panelbreaks as pb


def main(figure: Path) -> None:
    data = pb.simulate_panel("qian-su-4", n=200, t=12, true_breaks=2, seed=1)
    formula = data.attrs["call"]["formula"]
    fit = pb.find_breaks(formula, data, unit="unit", time="time")
    print(fit.summary())

    truth = ", ".join(str(date) for date in data.attrs["truth"]["breaks"]["date"])
    print(f"\nThe panel was simulated with breaks at {truth}.")
    matplotlib.use("agg")
    figure.parent.mkdir(parents=True, exist_ok=True)
    fit.plot().savefig(figure, dpi=150)
    print(f"The figure is in {figure}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
