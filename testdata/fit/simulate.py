"""Writes the data of some problems here, and of the example in models/, and prints their optima.

The data are SciPy's solutions at a tolerance of 1e-12, plus seeded Gaussian noise.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import least_squares

Field = Callable[..., Sequence[float]]


@dataclass
class Problem:
    path: str
    field: Field
    start: list[float]
    truth: dict[str, float]
    measured: dict[str, int]
    step: float
    count: int
    noise: float

    def solve(self, params: Any) -> Any:
        times = self.step * np.arange(1, self.count + 1)
        found = solve_ivp(
            lambda t, y: self.field(t, *y, *params),
            (0, times[-1]),
            self.start,
            method="LSODA",
            t_eval=times,
            rtol=1e-12,
            atol=1e-12,
        )
        return found.y[list(self.measured.values())].T

    def write(self) -> None:
        truth = list(self.truth.values())
        clean = self.solve(truth)
        data = np.round(clean + self.noise * np.random.default_rng(1).normal(size=clean.shape), 3)
        rows = np.column_stack([self.step * np.arange(1, self.count + 1), data])
        path = Path(__file__).parent / f"{self.path}.csv"
        np.savetxt(path, rows, "%g", ",", header=",".join(["t", *self.measured]), comments="")
        best = least_squares(lambda p: (self.solve(p) - data).ravel(), truth, diff_step=1e-6, jac="3-point")
        values = " ".join(f"{name}={value:.7g}" for name, value in zip(self.truth, best.x, strict=True))
        print(f"{self.path}: sse={2 * best.cost:.8g} {values}")


def brusselator(t: float, x: float, y: float, a: float, b: float) -> list[float]:
    return [a - (b + 1) * x + x * x * y, b * x - x * x * y]


def rossler(t: float, x: float, y: float, z: float, a: float, b: float, c: float) -> list[float]:
    return [-y - z, x + a * y, b + z * (x - c)]


def relaxation(t: float, x: float, v: float, mu: float, k: float) -> list[float]:
    return [v, mu * (1 - x * x) * v - k * x]


def duffing(t: float, x: float, v: float, damping: float, k: float, cubic: float) -> list[float]:
    return [v, math.cos(1.3 * t) - damping * v - k * x - cubic * x**3]


def goodwin(t: float, m: float, p: float, r: float, make: float, decay: float) -> list[float]:
    return [make / (1 + r**12) - decay * m, m - 0.4 * p, p - 0.5 * r]


def predators(t: float, hares: float, foxes: float, a: float, b: float, c: float, d: float) -> list[float]:
    return [hares * (a - b * foxes), foxes * (d * hares - c)]


for problem in [
    Problem("brusselator", brusselator, [1, 1], {"a": 1, "b": 3}, {"x": 0}, 0.25, 200, 0.1),
    Problem("rossler", rossler, [1, 1, 0], {"a": 0.2, "b": 0.2, "c": 5.7}, {"x": 0}, 0.25, 240, 0.1),
    Problem("relaxation", relaxation, [2, 0], {"mu": 20, "k": 2}, {"x": 0}, 0.4, 250, 0.05),
    Problem("duffing", duffing, [1, 0], {"damping": 0.1, "k": 4, "cubic": 1.5}, {"x": 0}, 0.2, 200, 0.05),
    Problem("goodwin", goodwin, [0.1, 0.2, 2], {"make": 2, "decay": 0.3}, {"p": 1}, 0.5, 160, 0.03),
    Problem(
        "../../models/fit/predators",
        predators,
        [30, 8],
        {"a": 0.6, "b": 0.03, "c": 0.8, "d": 0.02},
        {"hares": 0, "foxes": 1},
        1,
        30,
        3,
    ),
]:
    problem.write()
