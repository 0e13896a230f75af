"""Python's half of test-agreement.R.

The folder's `cases.json` lists the cases by id, and `r-K.json` is R's fit of the K-th. For each,
this saves Python's own fit as `python-K.json`, and writes to `python-K-report.json` what Python
reads from both fits through its public methods.
"""

import json
import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python-package" / "tests"))

import panelbreaks as pb
from test_shared_cases import Outcome, all_cases


def read(outcome, names):
    """Each vector's values, as JSON can hold them. Infinities go as text, as in a saved fit."""
    tags = {float("inf"): "Inf", float("-inf"): "-Inf"}
    return {name: [tags.get(value, value) for value in outcome.vector(name, {})] for name in names}


def main(folder):
    warnings.simplefilter("ignore", pb.PanelWarning)
    cases = {case.id: case.values[0] for case in all_cases()}
    wanted = json.loads((folder / "cases.json").read_text(encoding="utf-8"))
    for number, entry in enumerate(wanted, start=1):
        case = cases[entry["id"]]
        outcome = Outcome(
            {key: case[key] for key in case.keys() - {"new_data", "reload", "level"}}, folder
        )
        pb.save_fit(outcome.fit, folder / f"python-{number}.json")
        report = {"own": read(outcome, entry["vectors"])}
        outcome.fit = pb.load_fit(folder / f"r-{number}.json")
        report["loaded"] = read(outcome, entry["portable"])
        (folder / f"python-{number}-report.json").write_text(json.dumps(report), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
