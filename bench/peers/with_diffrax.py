"""diffrax's explicit Runge-Kutta methods, compiled whole by JAX."""

from typing import Any

import diffrax
import jax
import jax.numpy as jnp

from peers.peer import Config, Solver
from peers.problems import Array, Problem


def choices(problem: Problem) -> dict[str, list[Any]]:
    return {"method": ["Dopri8", "Tsit5", "Dopri5"], "clip": [False, True]}


def build(problem: Problem, config: Config, searching: bool) -> Solver:
    def solve(y0: Array, rtol: float, atol: float) -> Array:
        control = diffrax.PIDController(rtol=rtol, atol=atol)
        if config["clip"]:
            control = diffrax.ClipStepSizeController(control, step_ts=problem.times)
        return diffrax.diffeqsolve(
            diffrax.ODETerm(lambda _t, y, _args: jnp.asarray(problem.field(y))),
            getattr(diffrax, config["method"])(),
            t0=0.0,
            t1=problem.end,
            dt0=None,
            y0=y0,
            saveat=diffrax.SaveAt(ts=problem.times),
            stepsize_controller=control,
            adjoint=diffrax.ForwardMode(),  # a plain loop, without checkpoints
            max_steps=100_000,
            throw=False,
        ).ys

    y0 = jnp.asarray(problem.start)
    compiled = jax.jit(solve).lower(y0, 1.0, 1.0).compile()
    return lambda rtol, atol: compiled(y0, rtol, atol).block_until_ready()
