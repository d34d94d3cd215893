"""The models of problems/large, vectorised in NumPy, with exact Jacobians. cvode.c has them in C."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from peers.problems import Array


@dataclass
class Model:
    names: list[str]  # of the command's columns, in the order of our states
    start: Array
    linear_solvers: list[str]  # those of CVODE that suit it

    def field(self, t: float, y: Array) -> Array:
        raise NotImplementedError

    def jacobian(self, t: float, y: Array) -> Any:
        raise NotImplementedError


def pairs(first: str, second: str, numbers: range) -> list[str]:
    return [f"{name}{j}" for j in numbers for name in (first, second)]


def interleave(first: Array, second: Array) -> Array:
    return np.column_stack([first, second]).ravel()


class Brusselator(Model):
    """Each cell's two states lie side by side, which gives the line its narrowest band."""

    def prepare(self, b: float, laplacian: Any, edges: Array) -> "Brusselator":
        cells = laplacian.shape[0]
        self.b, self.source = b, edges + np.tile([1.0, 0.0], cells)
        linear = sparse.kron(laplacian, sparse.eye(2)) + sparse.kron(
            sparse.eye(cells), [[-b - 1, 1e-300], [b, 0]]
        )
        self.linear, self.columns = sparse.csr_matrix(linear), sparse.csc_matrix(linear)
        self.linear.eliminate_zeros()
        self.columns.eliminate_zeros()
        # Where each cell's block lies among the entries, column by column.
        entries = self.columns.tocoo()
        self.blocks = np.flatnonzero(entries.row // 2 == entries.col // 2).reshape(cells, 4).T
        return self

    def field(self, t: float, y: Array) -> Array:
        f: Array = self.linear @ y + self.source
        reaction = y[::2] ** 2 * y[1::2]
        f[::2] += reaction
        f[1::2] -= reaction
        return f

    def jacobian(self, t: float, y: Array) -> Any:
        by_u, by_v, matrix = 2 * y[::2] * y[1::2], y[::2] ** 2, self.columns.copy()
        matrix.data[self.blocks] += [by_u, -by_u, by_v, -by_v]
        return matrix


def line(n: int = 500, c: float = 5020.02) -> Model:
    edges = np.zeros(2 * n)
    edges[:2] = edges[-2:] = c, 3 * c
    start = interleave(1 + np.sin(2 * np.pi * np.arange(1, n + 1) / (n + 1)), np.full(n, 3.0))
    laplacian = sparse.diags([c, -2 * c, c], [-1, 0, 1], shape=(n, n))
    return Brusselator(pairs("u", "v", range(1, n + 1)), start, ["band", "klu"]).prepare(3, laplacian, edges)


def torus(n: int = 32, c: float = 102.4) -> Model:
    j = np.arange(n * n)
    start = interleave(2 + np.sin(2 * np.pi * j / n), 3 + np.cos(2 * np.pi * (j // n) / n))
    ring = sparse.diags([c, c, -2 * c, c, c], [1 - n, -1, 0, 1, n - 1], shape=(n, n))
    model = Brusselator(pairs("u", "v", range(n * n)), start, ["gmres", "klu"])
    return model.prepare(3.4, sparse.kronsum(ring, ring), np.zeros(2 * n * n))


# A mean fills the Jacobian, and SciPy is then fastest with a dense one.
CELLS = np.arange(1, 151)


class Crowd(Model):
    def field(self, t: float, y: Array) -> Array:
        x, w = y[::2], y[1::2]
        return interleave(
            1000 * (x.mean() - x) + x - x * x * x / 3 - w + CELLS / len(x), 0.08 * (x + 0.7 - 0.8 * w)
        )

    def jacobian(self, t: float, y: Array) -> Array:
        matrix, x = np.zeros((len(y), len(y))), np.arange(0, len(y), 2)
        matrix[::2, ::2] = 1000 / len(x)
        matrix[x, x] += -999 - y[x] ** 2
        matrix[x, x + 1], matrix[x + 1, x], matrix[x + 1, x + 1] = -1, 0.08, -0.064
        return matrix


class Herd(Model):
    def field(self, t: float, y: Array) -> Array:
        f: Array = 1e5 * (y.mean() - y) - y * y * y + np.sin(t + CELLS) + np.cos(t)
        return f

    def jacobian(self, t: float, y: Array) -> Array:
        return np.diag(-1e5 - 3 * y * y) + 1e5 / len(y)


MODELS: dict[str, Callable[[], Model]] = {
    "line": line,
    "torus": torus,
    "crowd": lambda: Crowd(
        pairs("x", "w", range(1, 151)), interleave(np.sin(CELLS), 0.0 * CELLS), ["gmres", "dense"]
    ),
    "herd": lambda: Herd([f"x{j}" for j in CELLS], np.sin(CELLS), ["gmres", "dense"]),
}
