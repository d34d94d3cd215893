"""Runs the time courses of the SBML Test Suite, and prints the count by group.

A case passes if each of its files does, and also the .ode file that the newest converts to.
"""

import argparse
import csv
import math
import os
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from sbml.command import FAILED, RIGHT, WRONG, CommandError, Outcome, run, solve

TOLERANCES = ["--rtol", "1e-8", "--atol", "1e-12"]
WHOLE_GROUPS = ("core", "events")
LEAST_SHARE = 0.97


def matches(want: float, got: float, absolute: float, relative: float) -> bool:
    if not math.isfinite(want):
        return want == got or (math.isnan(want) and math.isnan(got))
    return abs(want - got) <= absolute + relative * abs(want)


def check_file(binary: Path, case: Path, model: Path, flags: list[str]) -> Outcome:
    lines = (case / f"{case.name}-settings.txt").read_text().splitlines()
    settings = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    concentrations = settings["concentration"].replace(",", " ").split()
    columns = [
        f"[{name}]" if name in concentrations else name
        for name in settings["variables"].replace(",", " ").split()
    ]
    steps, duration = int(settings["steps"]), float(settings["duration"])
    times = [duration * i / steps for i in range(steps + 1)]
    rows, _ = solve(binary, model, times, columns, flags)
    expected = (case / f"{case.name}-results.csv").read_text().strip().splitlines()[1:]
    for time, row, line in zip(times, rows, expected, strict=True):
        for name, got, want in zip(columns, row, line.split(",")[1:], strict=False):
            if not matches(float(want), got, float(settings["absolute"]), float(settings["relative"])):
                return Outcome(WRONG, f"{model.name}: {name} is {got} at t = {time}, not {want.strip()}")
    return Outcome(RIGHT)


def check(binary: Path, case: Path, flags: list[str], *, quick: bool) -> Outcome:
    models = sorted(case.glob(f"{case.name}-sbml-l?v?.xml"), reverse=True)
    with tempfile.TemporaryDirectory() as folder:
        try:
            if not quick:
                models.append(Path(folder) / f"{case.name}.ode")
                run([binary, "convert", models[0], "-o", models[-1]])
            outcomes = (check_file(binary, case, model, flags) for model in (models[:1] if quick else models))
            return next((o for o in outcomes if o.verdict != RIGHT), Outcome(RIGHT))
        except CommandError as error:
            return Outcome(FAILED, str(error))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("folder", type=Path, help="holds a folder for each case")
    parser.add_argument("groups", type=Path, help="a CSV file with the columns case and group")
    parser.add_argument("only", nargs="*", help="cases or groups")
    parser.add_argument("--quick", action="store_true", help="only the newest file of each case")
    parser.add_argument("--defaults", action="store_true", help="give no tolerances")
    args = parser.parse_intermixed_args()
    with args.groups.open() as file:
        groups = {row["case"]: row["group"] for row in csv.DictReader(file)}
    cases = [
        case for case, group in groups.items() if not args.only or case in args.only or group in args.only
    ]
    flags = [] if args.defaults else TOLERANCES
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(
            pool.map(lambda case: check(args.binary, args.folder / case, flags, quick=args.quick), cases)
        )
    counts = Counter[tuple[str, str]]()
    for case, outcome in zip(cases, outcomes, strict=True):
        counts.update([(groups[case], outcome.verdict), ("all", outcome.verdict)])
        if outcome.verdict != RIGHT:
            print(case, groups[case], outcome.verdict, outcome.detail)
    print("| Group | Cases | Right | Failed | Wrong |\n|---|---|---|---|---|")
    for group, size in [*Counter(groups[case] for case in cases).most_common(), ("all", len(cases))]:
        cells = [group, size, *(counts[group, verdict] for verdict in (RIGHT, FAILED, WRONG))]
        print("|", " | ".join(map(str, cells)), "|")
    lost = counts["all", WRONG] + sum(counts[group, FAILED] for group in WHOLE_GROUPS)
    return int(lost > 0 or counts["all", RIGHT] < LEAST_SHARE * len(cases))


if __name__ == "__main__":
    sys.exit(main())
