"""Times numbalsoda under prange and diffrax under vmap on a sweep, and finds every solver's error.

The arguments are the model's name, and the rows that the command wrote for it.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import diffrax
import jax
import jax.numpy as jnp
import numba
import numbalsoda
import numpy as np
from scipy.integrate import solve_ivp

from peers.peer import largest_share, measure, report_on
from peers.problems import Array

GOAL = 1e-6
TOLERANCES = [10 ** (-k / 4) for k in range(16, 44)]
# The search for a tolerance starts on about SAMPLE members. diffrax is timed on one in SPARSE.
SAMPLE, SPARSE = 200, 50

# A solver takes the members' values and rtol, and returns their last states.
Solver = Callable[[Array, float], Array]


def lorenz(y: Array, rho: float) -> tuple[float, float, float]:
    return 10 * (y[1] - y[0]), y[0] * (rho - y[2]) - y[1], y[0] * y[1] - 8 / 3 * y[2]


def robertson(y: Array, k: float) -> tuple[float, float, float]:
    slow, back, fast = k * y[0], 1e4 * y[1] * y[2], 3e7 * y[1] ** 2
    return back - slow, slow - back - fast, fast


@dataclass
class Model:
    """Both start from (1, 0, 0)."""

    field: Callable[[Array, float], tuple[float, float, float]]
    end: float
    floor: float  # atol over rtol
    numbalsoda: str
    diffrax: list[str]


MODELS = {
    "lorenz": Model(lorenz, 1, 1, "dop853", ["Tsit5", "Dopri8"]),
    "robertson": Model(robertson, 1e5, 1e-4, "lsoda", ["Kvaerno5"]),
}
START = np.array([1.0, 0, 0])


def with_numbalsoda(model: Model) -> Solver:
    inlined = numba.njit(model.field, inline="always", error_model="numpy")

    def field(_t: float, y: Array, dy: Array, data: Array) -> None:
        dy[0], dy[1], dy[2] = inlined(y, data[0])

    compiled = numba.cfunc(numbalsoda.lsoda_sig, error_model="numpy")(field)
    method, times = getattr(numbalsoda, model.numbalsoda), np.array([0.0, model.end])

    def solve(address: int, start: Array, times: Array, values: Array, rtol: float, atol: float) -> Array:
        last = np.empty((len(values), 3))
        for k in numba.prange(len(values)):
            last[k] = method(address, start, times, values[k : k + 1], rtol, atol, 100_000)[0][-1]
        return last

    parallel = numba.njit(solve, parallel=True)
    return lambda values, rtol: parallel(compiled.address, START, times, values, rtol, rtol * model.floor)


def with_diffrax(model: Model, method: str) -> Solver:
    def solve(value: float, rtol: float) -> Any:
        return diffrax.diffeqsolve(
            diffrax.ODETerm(lambda _t, y, value: jnp.asarray(model.field(y, value))),
            getattr(diffrax, method)(),
            t0=0.0,
            t1=model.end,
            dt0=None,
            y0=jnp.asarray(START),
            args=value,
            stepsize_controller=diffrax.PIDController(rtol=rtol, atol=rtol * model.floor),
            adjoint=diffrax.ForwardMode(),  # a plain loop, without checkpoints
            max_steps=100_000,
            throw=False,
        ).ys[0]

    mapped = jax.jit(jax.vmap(solve, in_axes=(0, None)))
    return lambda values, rtol: np.asarray(mapped(values, rtol))


def by_scipy(model: Model, value: float) -> Array:
    """Returns the states at every step of a tight solve."""
    return solve_ivp(
        lambda _, y: model.field(y, value), (0, model.end), START, "LSODA", rtol=1e-12, atol=1e-18
    ).y.T


def race(
    solve: Solver, values: Array, reference: Array, sizes: Array, search: int
) -> tuple[float, float, float]:
    """Returns the error, the time and the loosest rtol that will do. It tries one member in search first."""
    error = partial(largest_share, reference=reference, sizes=sizes)
    for rtol in TOLERANCES:
        sampled = largest_share(solve(values[::search].copy(), rtol), reference[::search], sizes)
        if sampled <= GOAL and error(solve(values, rtol)) <= GOAL:  # which also compiles for that many
            timing = measure(error, partial(solve, values, rtol), 1)
            return timing.error, timing.seconds, rtol
    sys.exit("no tolerance reaches the goal")


def compare(name: str, rows: str) -> None:
    model, report = MODELS[name], partial(report_on, name)
    ours = np.loadtxt(rows, delimiter=",", skiprows=1, usecols=range(9))
    values, means, bars = ours[:, 1].copy(), ours[:, 3::2], ours[:, 4::2]
    compiled = with_numbalsoda(model)
    reference = compiled(values, 1e-13)
    checked = np.linspace(0, len(values) - 1, 5).astype(int)
    runs = [by_scipy(model, values[k]) for k in checked]
    sizes = np.abs(np.concatenate(runs)).max(axis=0)
    report("check", largest_share(np.array([run[-1] for run in runs]), reference[checked], sizes))
    covered = np.abs(means - reference) <= 3 * bars + 1e-12 * sizes
    report("pnodegen", largest_share(means, reference, sizes), settings=f"{covered.mean():.1%}")

    error, seconds, rtol = race(compiled, values, reference, sizes, len(values) // SAMPLE)
    report("numbalsoda", error, seconds, f"{model.numbalsoda}, rtol {rtol:.1e}")
    few, their = values[::SPARSE].copy(), reference[::SPARSE]
    for method in model.diffrax:
        error, seconds, rtol = race(with_diffrax(model, method), few, their, sizes, len(few) // SAMPLE)
        report("diffrax", error, seconds * len(values) / len(few), f"{method}, rtol {rtol:.1e}")


compare(*sys.argv[1:])
