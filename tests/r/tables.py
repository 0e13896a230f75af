"""Python's half of test-tables.R: writes what it makes of some saved fits."""

import json
import sys
from pathlib import Path

import panelbreaks as pb


def main(target, paths):
    fits = [pb.load_fit(path) for path in paths]
    texts = [pb.break_table(fits, format) for format in ("latex", "markdown", "html")]
    texts += [fit.to_latex() for fit in fits]
    texts += [fit.to_markdown("candidates") for fit in fits]
    texts += [fit.to_latex("groups") for fit in fits if fit.estimator == "regrouped_breaks"]
    results = {
        "texts": texts,
        "long_run": fits[0].long_run()["std_error"].tolist(),
        "regimes": [fit.regimes().tolist() for fit in fits],
    }
    target.write_text(json.dumps(results), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
