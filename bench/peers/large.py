"""Times SciPy's BDF and SUNDIALS' CVODE on a large stiff model, and checks the command's rows.

The arguments are cvode.c as a shared library, the model's name, and the CSV that the command wrote.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # more only slow matrices of these sizes

import ctypes
import math
import sys
from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy.integrate import solve_ivp

from peers.large_models import MODELS, Model
from peers.peer import Timing, largest_share, measure, report_on
from peers.problems import Array

ROWS = 50  # of the command's, at which all are judged
ATOL_SHARE = 1e-3  # of rtol, as in the command's defaults
# Rung k has an rtol of 10^(-k/2).
DEFAULT_RUNG, TIGHTEST_RUNG, REFERENCE_RTOL = 12, 26, 2.5e-14


def scipy_bdf(model: Model, times: Array, rtol: float) -> Array:
    options = {"jac": model.jacobian, "rtol": rtol, "atol": rtol * ATOL_SHARE, "t_eval": times}
    rows: Array = solve_ivp(model.field, (times[0], times[-1]), model.start, "BDF", **options).y.T
    return rows


def cvode(
    library: ctypes.CDLL, name: str, linear_solver: str, start: Array, times: Array, rtol: float
) -> Array:
    rows = np.empty((len(times), len(start)))
    rows[0] = start
    tolerances = ctypes.c_double(rtol), ctypes.c_double(rtol * ATOL_SHARE)
    if library.solve(
        name.encode(), linear_solver.encode(), *tolerances, *rows.shape, times.ctypes, rows.ctypes
    ):
        rows[:] = np.nan
    return rows


def match(run: Callable[[int], Timing], goal: float) -> int:
    """The rung that reaches the goal where the one before does not, or else the tightest."""
    rung = DEFAULT_RUNG
    while run(rung).error > goal and rung < TIGHTEST_RUNG:
        rung = min(rung + max(1, int(2 * math.log10(min(run(rung).error / goal, 1e6)))), TIGHTEST_RUNG)
    while run(rung - 1).error <= goal:
        rung -= 1
    return rung


def race(
    name: str,
    solver: str,
    solves: dict[str, Callable[[float], Array]],
    error: Callable[[Array], float],
    goal: float,
) -> None:
    """Reports the solver at our tolerance and at our error, with the fastest of its ways to solve."""

    @cache
    def run(way: str, rung: int) -> Timing:
        return measure(error, partial(solves[way], 10 ** (-rung / 2)), 0.2)

    way = min(solves, key=lambda way: run(way, DEFAULT_RUNG).cpu_seconds)
    for label, rung in ("default", DEFAULT_RUNG), ("matched", match(partial(run, way), goal)):
        timing = run(way, rung)
        report_on(
            name, f"{solver} {label}", timing.error, timing.cpu_seconds, f"{way}, {10 ** (-rung / 2):.0e}"
        )


def compare(library: ctypes.CDLL, name: str, path: str) -> None:
    model = MODELS[name]()
    with open(path) as file:
        header, lines = file.readline().strip().split(","), file.readlines()
    table = np.loadtxt([lines[k] for k in np.linspace(0, len(lines) - 1, ROWS, dtype=int)], delimiter=",")
    columns = np.array([header.index(state) for state in model.names])
    times, means, bars = table[:, 0].copy(), table[:, columns], table[:, columns + 1]

    solves = {way: partial(cvode, library, name, way, model.start, times) for way in model.linear_solvers}
    reference = solves[model.linear_solvers[0]](REFERENCE_RTOL)
    sizes = np.abs(reference).max(axis=0)
    error = partial(largest_share, reference=reference, sizes=sizes)
    # The reference's own error would count against the least bars.
    covered = np.abs(means - reference) <= 3 * bars + 1e-11 * sizes
    report_on(name, "pnodegen", error(means), settings=f"{covered.mean():.1%}")

    kind = "dense" if isinstance(model.jacobian(0, model.start), np.ndarray) else "sparse"
    race(name, "scipy", {kind: partial(scipy_bdf, model, times)}, error, error(means))
    race(name, "cvode", dict(solves), error, error(means))


if __name__ == "__main__":
    compare(ctypes.CDLL(sys.argv[1]), *sys.argv[2:])
