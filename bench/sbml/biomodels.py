"""Solves published models at the default tolerances, and compares with libRoadRunner at tight ones.

A model is right if each species' concentration, and each other value that a rule or an event changes,
is within a thousandth of its largest size at 101 times from 0 to 100.
"""

import argparse
import math
import sys
import warnings
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import roadrunner

from sbml.command import FAILED, RIGHT, WRONG, CommandError, Outcome, solve

TIMES = [float(i) for i in range(101)]
SHARE_OF_PEAK = 1e-3
# A rule can take the difference of equal values of ordinary size. It then holds rounding alone.
ROUNDING = 1e-12
LEAST_SHARE = 0.98
SOLVED, REFUSED, WARNED = "solved, with no reference", "refused, with no reference", "off, with a warning"

Rows = list[list[float]]


def columns_of(path: Path) -> tuple[list[str], list[str]]:
    """Returns the columns to compare, and the ids that have assignment rules."""
    root = ElementTree.parse(path).getroot()

    def listed(items: str, attribute: str) -> list[str]:
        return [
            element.attrib[attribute]
            for element in root.iterfind("{*}model/" + items)
            if attribute in element.attrib
        ]

    species = listed("{*}listOfSpecies/*", "id")
    changed = listed("{*}listOfRules/*", "variable") + listed("{*}listOfEvents/*/*/*", "variable")
    columns = [f"[{name}]" for name in species] + sorted(set(changed) - set(species))
    return columns, listed("{*}listOfRules/{*}assignmentRule", "variable")


def references(path: Path, columns: list[str]) -> list[Rows]:
    """Returns the two tightest solutions that libRoadRunner gives."""
    found: list[Rows] = []
    for relative, absolute in [(1e-12, 1e-22), (1e-11, 1e-19), (1e-10, 1e-16), (1e-9, 1e-14), (1e-8, 1e-12)]:
        try:
            runner = roadrunner.RoadRunner(str(path))
            runner.integrator.relative_tolerance, runner.integrator.absolute_tolerance = relative, absolute
            runner.integrator.maximum_num_steps = 200_000
            found.append(runner.simulate(TIMES[0], TIMES[-1], len(TIMES), columns).tolist())
        except RuntimeError:
            continue
        if len(found) == 2:
            break
    return found


def difference(columns: list[str], assigned: list[str], rows: Rows, exact: Rows, other: Rows) -> str:
    """Describes the first value that is off by more than the two references differ."""
    for k, name in enumerate(columns):
        known = [n for n, row in enumerate(exact) if math.isfinite(row[k])]
        peak = max((abs(exact[n][k]) for n in known), default=0)
        doubt = max((abs(exact[n][k] - other[n][k]) for n in known), default=0)
        if peak < ROUNDING and name.strip("[]") in assigned:
            doubt = ROUNDING
        for n in known:
            if not abs(rows[n][k] - exact[n][k]) <= SHARE_OF_PEAK * peak + doubt:
                return f"{name} is {rows[n][k]} at t = {TIMES[n]}, not {exact[n][k]}; its peak is {peak:.3g}"
    return ""


def check(binary: Path, path: Path) -> Outcome:
    columns, assigned = columns_of(path)
    exact = references(path, columns)
    try:
        rows, notes = solve(binary, path, TIMES, columns)
    except CommandError as error:
        return Outcome(FAILED if exact else REFUSED, str(error))
    if not exact:
        return Outcome(SOLVED)
    if fault := difference(columns, assigned, rows, exact[0], exact[-1]):
        return Outcome(WARNED if "the tolerance is not held" in notes else WRONG, fault)
    return Outcome(RIGHT)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("models", type=Path, nargs="+")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    roadrunner.Logger.setLevel(roadrunner.Logger.LOG_FATAL)
    counts = Counter[str]()
    for path in args.models:
        outcome = check(args.binary, path)
        counts[outcome.verdict] += 1
        if outcome.verdict != RIGHT:
            print(path.stem, outcome.verdict, outcome.detail, flush=True)
    print("; ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))
    compared = len(args.models) - counts[SOLVED] - counts[REFUSED]
    return int(counts[WRONG] > 0 or counts[RIGHT] < LEAST_SHARE * compared)


if __name__ == "__main__":
    sys.exit(main())
