"""The rows of the benchmark's table, their targets, and where they are kept."""

import json
import operator
from dataclasses import asdict, dataclass, fields

from benchmarks.places import HOME

RELATIONS = {"at least": operator.ge, "at most": operator.le}


@dataclass(frozen=True)
class Row:
    job: str
    panelbreaks: str
    beside: str = ""
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    answers: str = ""


def seconds(value):
    unit, size = ("s", 1) if value >= 1 else ("ms", 1e-3) if value >= 1e-3 else ("µs", 1e-6)
    return f"{rounded(value / size)} {unit}"


def rounded(value):
    return f"{float(f'{value:.3g}'):,g}"


def megabytes(count):
    return "unknown" if count is None else f"{count / 1e6:,.0f} MB"


def cost(timing):
    """A timing's seconds, with its peak memory if it has one."""
    return seconds(timing.seconds) + ("" if timing.peak is None else f", {megabytes(timing.peak)}")


def verdict(value, relation, bound, shown=str):
    if bound is None:
        return ""
    return f"{relation} {shown(bound)}: {'met' if RELATIONS[relation](value, bound) else 'MISSED'}"


def faster(job, ours, beside, theirs, at_least=None, answers=""):
    """A row for a job that should be so many times faster than another."""
    ratio = theirs.seconds / ours.seconds
    target = verdict(ratio, "at least", at_least)
    return Row(job, cost(ours), beside, cost(theirs), f"{rounded(ratio)}x faster", target, answers)


def longer(job, ours, beside, theirs, at_most=None, answers=""):
    """A row for a job that may take so many times as long as another."""
    ratio = ours.seconds / theirs.seconds
    target = verdict(ratio, "at most", at_most)
    return Row(job, cost(ours), beside, cost(theirs), f"{rounded(ratio)}x as long", target, answers)


def within(job, ours, limit=None, answers=""):
    """A row for a job with a limit in seconds."""
    target = verdict(ours.seconds, "at most", limit, seconds)
    return Row(job, cost(ours), target=target, answers=answers)


def skipped(job, reason):
    return Row(job, "skipped", answers=reason)


def require(condition, message):
    """A time means nothing beside a wrong answer, so the job fails."""
    if not condition:
        raise SystemExit(f"The answers differ: {message}")


def agree(what, gap, tolerance):
    require(gap <= tolerance, f"{what} by {gap:.1e}, over {tolerance:.0e}")
    return f"{what} agree to {max(gap, 1e-16):.0e}"


def path_of(job):
    return HOME / "results" / f"{job}.json"


def save(job, rows):
    path_of(job).parent.mkdir(parents=True, exist_ok=True)
    path_of(job).write_text(json.dumps([asdict(row) for row in rows], indent=1))


def forget(job):
    path_of(job).unlink(missing_ok=True)


def load(job):
    if not path_of(job).exists():
        return [Row(job, "no result")]
    return [Row(**row) for row in json.loads(path_of(job).read_text())]


def table(rows, with_targets):
    names = (field.name for field in fields(Row) if with_targets or field.name != "target")
    header = [name for name in names if any(getattr(row, name) for row in rows)]
    cells = ([getattr(row, name) for name in header] for row in rows)
    lines = [header, ["---"] * len(header), *cells]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
