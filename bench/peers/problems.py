"""The problems, written again without the model language, and their reference solutions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

Array = Any
REFERENCES = Path(__file__).parent.parent / "problems"
INTERVALS = 100


def logistic(y: Array) -> tuple[Array, ...]:
    return (y[0] * (1 - y[0]),)


def vdp(y: Array) -> tuple[Array, ...]:
    return y[1], (1 - y[0] * y[0]) * y[1] - y[0]


def rigidbody(y: Array) -> tuple[Array, ...]:
    return -2 * y[1] * y[2], 1.25 * y[0] * y[2], -0.5 * y[0] * y[1]


def robertson(y: Array) -> tuple[Array, ...]:
    slow, fast = 0.04 * y[0] - 1e4 * y[1] * y[2], 3e7 * y[1] * y[1]
    return -slow, slow - fast, fast


def hodgkinhuxley(y: Array) -> tuple[Array, ...]:
    exp = y.__array_namespace__().exp
    v, m, h, n = y
    return (
        10 - 120 * m**3 * h * (v - 50) - 36 * n**4 * (v + 77) - 0.3 * (v + 54.4),
        0.1 * (v + 40) / (1 - exp(-(v + 40) / 10)) * (1 - m) - 4 * exp(-(v + 65) / 18) * m,
        0.07 * exp(-(v + 65) / 20) * (1 - h) - h / (1 + exp(-(v + 35) / 10)),
        0.01 * (v + 55) / (1 - exp(-(v + 55) / 10)) * (1 - n) - 0.125 * exp(-(v + 65) / 80) * n,
    )


def pleiades(y: Array) -> Array:
    xp = y.__array_namespace__()
    position = y[:14].reshape(2, 7)
    apart = position[:, None, :] - position[:, :, None]
    square = (apart * apart).sum(axis=0) + np.eye(7)
    pull = np.arange(1.0, 8.0) * apart / (square * xp.sqrt(square))
    return xp.concat([y[14:], pull.sum(axis=2).ravel()])


def lorenz96(y: Array) -> Array:
    roll = y.__array_namespace__().roll
    return (roll(y, -1) - roll(y, 2)) * roll(y, 1) - y + 8


@dataclass
class Problem:
    """An autonomous problem that starts at t = 0."""

    field: Callable[[Array], Array]
    y0: list[float]
    end: float
    hard: bool = False  # the goal is 1e-6 of each state's largest size, not 1e-9 outright
    stiff: bool = False
    second_order: bool = False  # the later half of the states are the derivatives of the earlier
    copies: int = 1  # the solution repeats along the states, so the reference holds one period

    @property
    def name(self) -> str:
        return self.field.__name__

    @property
    def goal(self) -> float:
        return 1e-6 if self.hard else 1e-9

    @cached_property
    def times(self) -> Array:
        return np.linspace(0, self.end, INTERVALS + 1)

    @cached_property
    def start(self) -> Array:
        return np.tile(np.array(self.y0, dtype=float), self.copies)

    @cached_property
    def reference(self) -> Array:
        return np.tile(np.loadtxt(REFERENCES / f"{self.name}.csv", delimiter=",", ndmin=2), self.copies)

    def error(self, mean: Array) -> float:
        """The largest error of rows on a uniform grid, at the times it shares with the reference."""
        shared = np.gcd(len(mean) - 1, INTERVALS)
        miss = np.asarray(mean)[:: (len(mean) - 1) // shared] - self.reference[:: INTERVALS // shared]
        worst = np.abs(miss / (np.abs(self.reference).max(axis=0) if self.hard else 1)).max()
        return float(worst) if np.isfinite(worst) else np.inf

    def write_reference(self) -> float:
        """Solves by two unrelated methods, saves one answer and returns the other's error."""

        def solve(method: str, rtol: float) -> Array:
            span, field = (0, self.end), lambda _, y: self.field(y)
            return solve_ivp(field, span, self.y0, method, self.times, rtol=rtol, atol=1e-17).y.T

        first, second = ("Radau", "LSODA") if self.stiff else ("DOP853", "Radau")
        digits = "%.11g" if self.hard else "%.15g"
        np.savetxt(REFERENCES / f"{self.name}.csv", solve(first, 3e-14), digits, ",")
        return self.error(np.tile(solve(second, 3e-14), self.copies))


STARS: list[float] = [3, 3, -1, -3, 2, -2, 2, 3, -3, 2, 0, 0, -4, 4]
SPEEDS: list[float] = [0, 0, 0, 0, 0, 1.75, -1.5, 0, 0, 0, -1.25, 1, 0, 0]

PROBLEMS = {
    p.name: p
    for p in [
        Problem(logistic, [0.01], 10),
        Problem(vdp, [2, 0], 6.3, second_order=True),
        Problem(rigidbody, [1, 0, 0.9], 20),
        Problem(hodgkinhuxley, [-65, 0.05, 0.6, 0.32], 50, hard=True),
        Problem(robertson, [1, 0, 0], 1e5, hard=True, stiff=True),
        Problem(pleiades, STARS + SPEEDS, 3, hard=True, second_order=True),
        Problem(lorenz96, [2 + 4 * np.sin(j * j) for j in range(40)], 2, hard=True, copies=25),
    ]
}
