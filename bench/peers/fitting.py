"""Fits a problem from one start after another, until a budget of processor time is spent.

The arguments are a peer and a folder with model.py and task.json. It prints one line of JSON.
"""

import json
import runpy
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from peers.problems import Array

Fitter = Callable[[Array], Array]
FUNCTIONS = ["cos", "cosh", "exp", "expm1", "sin", "tanh"]


class Task:
    """The field takes the states and then the unknowns. Both peers search their logarithms."""

    def __init__(self, folder: Path) -> None:
        self.model = runpy.run_path(str(folder / "model.py"))
        spec = json.loads((folder / "task.json").read_text())
        self.start, self.columns = np.array(self.model["START"]), spec["Columns"]
        self.times, self.values = np.array(spec["Times"]), np.array(spec["Values"])
        self.lower, self.upper = np.log(spec["Lower"]), np.log(spec["Upper"])
        self.optimum, self.within = np.array(spec["Optimum"]), spec["Within"]
        self.starts, self.budget = np.log(spec["Starts"]), spec["Seconds"]

    def solve(self, logs: Array, tolerance: float = 1e-8) -> Array:
        from scipy.integrate import odeint

        field, params = self.model["field"], np.exp(logs).tolist()
        return odeint(
            lambda t, y: field(t, y.tolist() + params),
            self.start,
            self.times,
            tfirst=True,
            rtol=tolerance,
            atol=tolerance,
            mxstep=2000,
        )


def with_scipy(task: Task) -> Fitter:
    """Single shooting on LSODA, which is SciPy's quickest solver."""
    from scipy.optimize import least_squares

    def residuals(logs: Array) -> Array:
        try:
            misses = task.solve(logs)[1:, task.columns] - task.values
        except (OverflowError, ZeroDivisionError):
            misses = np.full_like(task.values, np.nan)
        return np.clip(np.nan_to_num(misses, nan=1e6), -1e6, 1e6).ravel()

    bounds = (task.lower, task.upper)
    return lambda logs: least_squares(residuals, logs, bounds=bounds, diff_step=1e-5, max_nfev=100).x


def runge_kutta(task: Task, steps: int) -> Any:
    """The classical method over one interval, as a function of its start, span, state and unknowns."""
    import casadi

    field = task.model["field"]
    field.__globals__.update({name: getattr(casadi, name) for name in FUNCTIONS})
    t0, span = casadi.SX.sym("t"), casadi.SX.sym("span")
    y0, logs = casadi.SX.sym("y", len(task.start)), casadi.SX.sym("p", len(task.lower))
    params, h, y = casadi.vertsplit(casadi.exp(logs)), span / steps, y0

    def slope(t: Any, y: Any) -> Any:
        return casadi.vertcat(*field(t, casadi.vertsplit(y) + params))

    for i in range(steps):
        t = t0 + i * h
        k1 = slope(t, y)
        k2 = slope(t + h / 2, y + h / 2 * k1)
        k3 = slope(t + h / 2, y + h / 2 * k2)
        y = y + h / 6 * (k1 + 2 * k2 + 2 * k3 + slope(t + h, y + h * k3))
    return casadi.Function("advance", [t0, span, y0, logs], [y]).map(len(task.times) - 1)


def with_casadi(task: Task) -> Fitter:
    """Multiple shooting with a node at each datum, started from the data, and solved by IPOPT."""
    import casadi

    # It is given the fewest steps, in powers of two, that follow the optimum to a thousandth.
    best, begins, spans = task.solve(np.log(task.optimum), 1e-11).T, task.times[:-1], np.diff(task.times)
    sizes = np.abs(best).max(axis=1, keepdims=True)
    for steps in 2 ** np.arange(9):
        advance = runge_kutta(task, int(steps))
        ends = np.array(advance(begins, spans, best[:, :-1], np.log(task.optimum)))
        if np.abs((ends - best[:, 1:]) / sizes).max() < 1e-3:
            break
    states, count, unknowns = len(task.start), len(spans), len(task.lower)
    nodes, logs = casadi.MX.sym("nodes", states, count), casadi.MX.sym("p", unknowns)
    gaps = advance(begins, spans, casadi.horzcat(task.start, nodes[:, :-1]), logs) - nodes
    program = {
        "x": casadi.vertcat(logs, casadi.vec(nodes)),
        "f": casadi.sumsqr(nodes[task.columns, :] - task.values.T),
        "g": casadi.vec(gaps),
    }
    # Gauss-Newton's Hessian and this order of pivots were the quickest on most of the problems.
    weight, multipliers = casadi.MX.sym("weight"), casadi.MX.sym("multipliers", states * count)
    curvature = weight * casadi.triu(casadi.hessian(program["f"], program["x"])[0])
    hessian = casadi.Function("hessian", [program["x"], casadi.MX(0, 1), weight, multipliers], [curvature])
    ipopt = {"print_level": 0, "sb": "yes", "max_iter": 200, "max_cpu_time": task.budget, "tol": 1e-6}
    ipopt |= {"mumps_pivot_order": 6, "mumps_permuting_scaling": 0}
    options = {"hess_lag": hessian, "ipopt": ipopt, "print_time": False, "show_eval_warnings": False}
    solver = casadi.nlpsol("fit", "ipopt", program, options)
    guess, free = np.tile(task.start, (count, 1)), np.full(states * count, np.inf)
    guess[:, task.columns] = task.values
    bounds = {"lbx": np.r_[task.lower, -free], "ubx": np.r_[task.upper, free], "lbg": 0, "ubg": 0}
    return lambda start: np.array(solver(x0=np.r_[start, guess.ravel()], **bounds)["x"]).ravel()[:unknowns]


def race(peer: str, folder: Path) -> None:
    warnings.simplefilter("ignore")
    task = Task(folder)
    fit = {"scipy": with_scipy, "casadi": with_casadi}[peer](task)
    tried, found, began = 0, 0, time.process_time()
    for start in task.starts:
        tried += 1
        found += bool(np.abs(np.exp(fit(start)) / task.optimum - 1).max() <= task.within)
        if time.process_time() - began > task.budget:
            break
    print(json.dumps({"tried": tried, "found": found, "seconds": time.process_time() - began}))


race(sys.argv[1], Path(sys.argv[2]))
