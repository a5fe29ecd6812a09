"""The fits that an expert would write, with a compiled filter. See peers.py for the conventions."""

import math
from pathlib import Path

import jax
import jax.numpy as jnp
import numba
import numpy as np
from peers import MATURITIES, WEEK, Afns, Array, Work, nelson_siegel, read, two_step_start
from scipy import linalg, optimize

jax.config.update("jax_enable_x64", True)

# About one standard error of each parameter of `Afns`, which gives BFGS a good first metric.
ERRORS = np.r_[5 * [0.3], 3 * [1.0], 0.02, 0.02, 0.05, 0.005, 8 * [0.003]]


def jax_deviance(x: Array, percent: Array) -> Array:
    """Minus the log-likelihood of `Afns`, one cell at a time."""
    speed = jnp.array([[x[0], 0, 0], x[1:4], [0, 0, x[4]]])
    mean, variances, decay, noise = x[5:8], x[8:11] ** 2, x[11], x[12:] ** 2

    def exposures(years: Array) -> Array:
        slope = (1 - jnp.exp(-decay * years)) / decay
        return jnp.stack([years, slope, slope - years * jnp.exp(-decay * years)], axis=-1)

    design = exposures(MATURITIES) / MATURITIES[:, None]
    intercept = design @ mean - exposures(Afns.times) ** 2 @ variances @ Afns.weights / 400
    lyapunov = jnp.kron(speed, jnp.eye(3)) + jnp.kron(jnp.eye(3), speed)
    long_run = jnp.linalg.solve(lyapunov, jnp.diag(variances).ravel()).reshape(3, 3)
    transition = jax.scipy.linalg.expm(-WEEK * speed)

    def take_date(law: tuple[Array, Array], row: Array) -> tuple[tuple[Array, Array], Array]:
        (state, covariance), terms = law, 0.0
        for cell, loadings in enumerate(design):
            # At this size, sums of products compile to faster code than matrix products.
            joint = jnp.sum(covariance * loadings, axis=1)
            variance = jnp.sum(loadings * joint) + noise[cell]
            innovation = row[cell] - jnp.sum(loadings * state)
            state += joint * (innovation / variance)
            covariance -= jnp.outer(joint, joint) / variance
            terms += jnp.log(2 * np.pi * variance) + innovation**2 / variance
        ahead = long_run + transition @ (covariance - long_run) @ transition.T
        return (transition @ state, ahead), terms

    return jax.lax.scan(take_date, (jnp.zeros(3), long_run), percent - intercept)[1].sum() / 2


def afns_fit(folder: Path) -> Work:
    """JAX's exact gradients and SciPy's BFGS, from the two-step start and without errors."""
    yields = read(folder, "afns")
    start = two_step_start(yields) / ERRORS
    both = jax.jit(jax.value_and_grad(lambda scaled: jax_deviance(scaled * ERRORS, 100 * yields)))

    def cost(scaled: Array) -> tuple[float, Array]:
        value, gradient = both(scaled)
        return (float(value), np.asarray(gradient)) if np.isfinite(value) else (1e9, 0 * scaled)

    def work() -> float:
        found = optimize.minimize(cost, start, jac=True, method="BFGS", options={"gtol": 0.01})
        return float(yields.size * np.log(100) - found.fun)

    cost(start)
    return work


@numba.njit(fastmath=True)
def bounded_deviance(
    percent: Array,
    forwards: Array,
    weights: Array,
    dynamics: tuple[Array, Array, Array],
    noise: float,
) -> float:
    """An extended filter. A row of `forwards` has a node's loadings, constant and deviation."""
    mean, transition, long_run = dynamics
    state, covariance, total = mean.copy(), long_run.copy(), 0.0
    for row in percent:
        point, line = state.copy(), np.zeros(4)
        for cell in range(len(row)):
            for node in range(weights.shape[1]):
                own, weight = forwards[cell, node], weights[cell, node]
                shadow = own[3] + own[0] * point[0] + own[1] * point[1] + own[2] * point[2]
                z = shadow / own[4]
                chance = 0.5 * math.erfc(-z / math.sqrt(2))
                density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
                line[3] += weight * (own[3] * chance + own[4] * density)
                for i in range(3):
                    line[i] += weight * chance * own[i]
            design = line[:3] / MATURITIES[cell]
            joint = (covariance * design).sum(axis=1)
            variance = noise + (design * joint).sum()
            innovation = row[cell] - line[3] / MATURITIES[cell] - (design * state).sum()
            for i in range(3):
                state[i] += joint[i] * innovation / variance
                for j in range(3):
                    covariance[i, j] -= joint[i] * joint[j] / variance
            total += math.log(2 * math.pi * variance) + innovation**2 / variance
        state = mean + transition @ (state - mean)
        covariance = long_run + transition @ (covariance - long_run) @ transition.T
    return total / 2


def bound_fit(folder: Path) -> Work:
    """Numba with six nodes between two maturities, and SciPy's BFGS on central differences."""
    yields = read(folder, "bound")
    nodes, shares = np.polynomial.legendre.leggauss(6)
    edges = np.sqrt(np.r_[0, MATURITIES])
    roots = edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2
    years, weights = roots**2, roots * np.diff(edges)[:, None] * shares
    earlier = years[..., None] * (Afns.nodes + 1) / 2

    def loadings(decay: float, times: Array) -> Array:
        fall = np.exp(-decay * times)
        return np.stack([np.ones_like(fall), fall, decay * times * fall], axis=-1)

    def cost(scaled: Array) -> float:
        x = scaled * ERRORS[:13]
        speed, variances = np.array([[x[0], 0, 0], x[1:4], [0, 0, x[4]]]), x[8:11] ** 2
        if min(x[0], x[2], x[4]) <= 0:
            return 1e9
        constant = -((nelson_siegel(x[11], years) * years[..., None]) ** 2) @ variances / 200
        deviation = np.sqrt(loadings(x[11], earlier) ** 2 @ variances @ Afns.weights * years / 2)
        forwards = np.dstack([loadings(x[11], years), constant, deviation])
        long_run = linalg.solve_continuous_lyapunov(speed, np.diag(variances))
        dynamics = x[5:8], linalg.expm(-WEEK * speed), np.ascontiguousarray(long_run)
        return float(bounded_deviance(100 * yields, forwards, weights, dynamics, x[12] ** 2))

    def work() -> float:
        found = optimize.minimize(cost, start, jac="3-point", method="BFGS", options={"gtol": 0.01})
        return float(yields.size * np.log(100) - found.fun)

    start = np.r_[two_step_start(yields)[:12], 0.07] / ERRORS[:13]
    cost(start)
    return work
