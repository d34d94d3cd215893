"""SciPy's solve_ivp, and odeint, whose loop is compiled."""

from typing import Any

from scipy.integrate import odeint, solve_ivp

from peers.peer import Config, Solver
from peers.problems import Array, Problem


def choices(problem: Problem) -> dict[str, list[Any]]:
    return {"method": ["odeint", "DOP853", "LSODA", "RK45"]}


def build(problem: Problem, config: Config, searching: bool) -> Solver:
    slopes, y0, times, method = problem.field, problem.start, problem.times, config["method"]

    def field(_: float, y: Array) -> Array:
        return slopes(y.tolist())  # Python's floats are faster than NumPy's scalars

    if method == "odeint":
        return lambda rtol, atol: odeint(field, y0, times, rtol=rtol, atol=atol, tfirst=True)
    return lambda rtol, atol: solve_ivp(field, (0, problem.end), y0, method, times, rtol=rtol, atol=atol).y.T
