"""probdiffeq, compiled whole by JAX. Every solve computes standard deviations."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
from probdiffeq import ivpsolve
from probdiffeq import probdiffeq as pd

from peers.peer import Config, Solver
from peers.problems import Array, Problem

CALIBRATIONS = {"dynamic": pd.solver_dynamic, "mle": pd.solver_mle}
STRATEGIES = {
    "filter": pd.strategy_filter,
    "fixedpoint": pd.strategy_smoother_fixedpoint,
    "fixedinterval": pd.strategy_smoother_fixedinterval,
}
CONTROLS = {"I": ivpsolve.control_integral, "PI": ivpsolve.control_proportional_integral}
ESTIMATES = {"residual": pd.error_residual_std, "state": pd.error_state_std}
SEARCH_STEPS = 3000  # between two output times


def choices(problem: Problem) -> dict[str, list[Any]]:
    if problem.stiff:
        models = ["dense ts1"]
    elif len(problem.start) > 100:
        models = ["isotropic ts0"]  # the others triangularise once for each state
    elif len(problem.start) > 10:
        models = ["isotropic ts0", "blockdiag ts0", "blockdiag ts1"]
    else:
        models = ["dense ts1", "blockdiag ts1", "isotropic ts0"]
    first = 4 if problem.stiff else 6 if problem.hard else 7
    return {
        "clip": [not problem.hard, problem.hard],  # whether steps end at the output times
        "form": ["first-order", "second-order"] if problem.second_order else ["first-order"],
        "model": models,
        "order": [*range(first, 12), *range(first - 1, 1, -1)],
        "calibration": ["dynamic", "mle"],
        "control": ["I", "PI"],
        "estimate": ["state", "residual"],
        "strategy": ["filter", "fixedpoint"],
    }


class Setup:
    """The parts of a solver, for the first-order or the second-order form of a problem."""

    def __init__(self, problem: Problem, config: Config) -> None:
        self.parts = 2 if config["form"] == "second-order" else 1
        self.order = config["order"]
        size = len(problem.start) // self.parts

        def field(*parts: Array, t: Array) -> Array:
            return jnp.asarray(problem.field(jnp.concatenate(parts)))[-size:]

        describe = pd.ode_order_two if self.parts == 2 else pd.ode
        self.ode = describe(field, jacobian=pd.jacobian_materialize())
        factorisation, linearisation = config["model"].split()
        self.model = getattr(pd, f"state_space_model_{factorisation}")()
        self.constraint = getattr(self.model, f"constraint_ode_{linearisation}")(self.ode)
        strategy = STRATEGIES[config["strategy"]]()
        self.solver = CALIBRATIONS[config["calibration"]](strategy=strategy, constraint=self.constraint)

    def taylor(self, y0: Array) -> list[Array]:
        expand = pd.jetexpand_ode_unroll(num=self.order + 1 - self.parts)
        return expand(self.ode, jnp.split(y0, self.parts), t=0.0)[0]

    def marginals(self, solution: Any) -> tuple[Array, Array]:
        return jnp.concatenate(solution.u.mean[: self.parts], axis=1), solution.u.std[: self.parts]


def bounded_loop(go_on: Callable[[Any], Array], body: Callable[[Any], Any], init: Any) -> Any:
    """Spoils a solve with NaN after too many steps, which ends its later loops at once."""
    steps, state = jax.lax.while_loop(
        lambda s: go_on(s[1]) & (s[0] < SEARCH_STEPS), lambda s: (s[0] + 1, body(s[1])), (0, init)
    )
    if not hasattr(init, "do_continue"):  # the loop over the attempts at one step must stay cheap
        return state
    return jax.tree.map(
        lambda x: jnp.where(steps < SEARCH_STEPS, x, jnp.nan) if x.dtype == float else x, state
    )


def build(problem: Problem, config: Config, searching: bool) -> Solver:
    setup = Setup(problem, config)
    adaptive = ivpsolve.solve_adaptive_save_at(
        solver=setup.solver,
        error=ESTIMATES[config["estimate"]](constraint=setup.constraint),
        control=CONTROLS[config["control"]](),
        clip_dt=config["clip"],
        **({"while_loop": bounded_loop} if searching else {}),
    )

    def solve(start: Any, rtol: float, atol: float) -> tuple[Array, Array]:
        prior = setup.model.prior_wiener_integrated(start if searching else setup.taylor(start))
        times, first = jnp.asarray(problem.times), 1e-5 if problem.stiff else 0.01
        return setup.marginals(adaptive(prior, save_at=times, rtol=rtol, atol=atol, dt0=first))

    start = jnp.asarray(problem.start)
    if searching:  # the Taylor coefficients are quick to compute, but slow to compile
        start = jax.jit(setup.taylor)(start)
    compiled = jax.jit(solve).lower(start, 1.0, 1.0).compile()
    return lambda rtol, atol: jax.block_until_ready(compiled(start, rtol, atol))[0]


def build_fixed(problem: Problem, steps: int) -> Callable[[], Array]:
    """The extended Kalman smoother of order 2 with one calibration: the posterior of our EKS."""
    config = {"model": "dense ts1", "order": 2, "calibration": "mle", "strategy": "fixedinterval"}
    setup = Setup(problem, config | {"form": "first-order"})
    fixed = ivpsolve.solve_fixed_grid(solver=setup.solver)

    def solve(y0: Array, grid: Array) -> tuple[Array, Array]:
        return setup.marginals(fixed(setup.model.prior_wiener_integrated(setup.taylor(y0)), grid=grid))

    inputs = jnp.asarray(problem.start), jnp.linspace(0, problem.end, steps + 1)
    compiled = jax.jit(solve).lower(*inputs).compile()
    return lambda: jax.block_until_ready(compiled(*inputs))[0]
