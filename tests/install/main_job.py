"""The main job, for an installed package: prints what it found as JSON."""

import json

import panelbreaks as pb

data = pb.simulate_panel("qian-su-4", n=200, t=12, true_breaks=2, seed=1)
fit = pb.common_breaks(data.attrs["call"]["formula"], data, unit="unit", time="time")
found = {
    "package": pb.__file__,
    "dates": fit.breaks["date"].tolist(),
    "truth": list(data.attrs["truth"]["breaks"]["date"]),
    "estimates": fit.estimates["estimate"].tolist(),
    "summary": str(fit.summary()),
}
print(json.dumps(found))
