"""Wu's (2018) study of FDI and growth: his printed groups beside ours.

Run `python tests/replication/wu_fdi.py`. It needs the panel and the thesis in ../shared, and exits
with 1 if our sum of squares is worse than that of his groups.
"""

import sys
import warnings
from itertools import permutations
from pathlib import Path

import pandas as pd
import panelbreaks as pb

SHARED = Path(__file__).resolve().parents[3] / "shared"
FORMULA = "growth ~ l(growth) + fdi + loggdppc | l(growth, 2) + d(fdi) + fdi + loggdppc"
TABLES = {3: "Table 12: List", 5: "Table 14: List"}
SPELLINGS = {"South Korea": "Korea", "Côte d'Ivoire": "d'Ivoire"}


def country_named(name, countries):
    name = SPELLINGS.get(name, name)
    matches = [country for country in countries if name in country]
    return min(matches, key=len)


def printed_groups(text, count, countries):
    table = text.split(TABLES[count])[1].split("This table lists")[0]
    groups = {}
    for line in table.splitlines():
        cells = line.split("\t")
        for group, (name, income) in enumerate(zip(cells[::2], cells[1::2], strict=False)):
            if income in {"H", "UM", "LM", "L"}:
                groups[country_named(name, countries)] = group + 1
    if set(groups) != set(countries):
        sys.exit(f"The thesis's table lacks {sorted(set(countries) - set(groups))}.")
    return groups


def overlap(fit, printed):
    table = pd.crosstab(fit.groups["group"], fit.groups["unit"].map(printed)).to_numpy()
    rows = range(len(table))
    return max(table[rows, order].sum() for order in permutations(rows))


def main():
    if not (SHARED / "papers/wu-2018.txt").exists():
        print("Skipped Wu's FDI study: ../shared is absent.")
        return 0
    warnings.simplefilter("ignore", pb.PanelWarning)
    data = pd.read_csv(SHARED / "data/fdi_growth.csv")
    text = (SHARED / "papers/wu-2018.txt").read_text(encoding="utf-8")
    worse = False
    for method in ("published", "calibrated"):

        def fit(frame, groups, method=method):
            return pb.grouped_breaks(
                FORMULA, frame, "country", "period", effects="unit", method=method, groups=groups
            )

        for count in TABLES:
            printed = printed_groups(text, count, data["country"].unique())
            theirs = fit(data.assign(wu=data["country"].map(printed)), "wu").glance()["ssr"][0]
            ours = fit(data, count)
            ssr = ours.glance()["ssr"][0]
            worse |= not ssr <= theirs  # A NaN is worse too.
            print(
                f"{method}, {count} groups: sum of squares {ssr:.1f} against {theirs:.1f} for Wu's"
                f" groups; {overlap(ours, printed)} of {len(printed)} countries in the same group"
            )
        print(f"{method}: chooses {fit(data, None).glance()['groups'][0]} groups")
    return int(worse)


if __name__ == "__main__":
    sys.exit(main())
