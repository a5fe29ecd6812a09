"""What a user would otherwise run for the jobs of jobs.rhai, on the data that it saves.

Each function returns the work to be timed, which gives a figure to compare with spreadlab's.
Imports, reading and compilation are not timed.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pandas as pd
from pyacm import NominalACM
from scipy import linalg, optimize, stats
from statsmodels.tsa.statespace.mlemodel import MLEModel

Array = Any
Work = Callable[[], float]

WEEK = 1 / 52
DAY = 1 / 250
MATURITIES = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10])


class Factors(MLEModel):
    """Gaussian factors in percent, where the absolute tolerances of statsmodels suit them."""

    def __init__(self, decimals: Array, factors: int) -> None:
        super().__init__(100 * decimals, k_states=factors)
        self["selection"] = np.eye(factors)
        self.to_decimals = decimals.size * np.log(100)

    def set_dynamics(self, speed: Array, mean: Array, vol: Array) -> None:
        size = len(mean)
        lyapunov = np.kron(speed, np.eye(size)) + np.kron(np.eye(size), speed)
        long_run = np.linalg.solve(lyapunov, np.diag(vol**2).ravel()).reshape(size, size)
        transition = linalg.expm(-WEEK * speed)
        self["transition"] = transition
        self["state_intercept"] = (mean - transition @ mean)[:, None]
        self["state_cov"] = long_run - transition @ long_run @ transition.T
        self.ssm.initialize_known(mean, long_run)


def nelson_siegel(decay: Any, years: Array) -> Array:
    slope = (1 - np.exp(-decay * years)) / (decay * years)
    return np.stack([np.ones_like(slope), slope, slope - np.exp(-decay * years)], axis=-1)


class Afns(Factors):
    """Five entries of K^P, then the means, the volatilities, the decay and the noise levels."""

    nodes, weights = np.polynomial.legendre.leggauss(16)
    times = np.outer(MATURITIES, (nodes + 1) / 2)

    def update(self, params: Array, **options: Any) -> None:
        x = super().update(params, **options)
        self.set_dynamics(np.array([[x[0], 0, 0], x[1:4], [0, 0, x[4]]]), x[5:8], x[8:11])
        exposures = nelson_siegel(x[11], self.times) * self.times[..., None]
        self["obs_intercept"] = -(exposures**2 @ x[8:11] ** 2 @ self.weights)[:, None] / 400
        self["design"] = nelson_siegel(x[11], MATURITIES)
        self["obs_cov"] = np.diag(x[12:] ** 2)


def read(folder: Path, name: str) -> Array:
    return pd.read_csv(folder / f"{name}.csv", index_col=0).to_numpy()


def two_step_start(yields: Array) -> Array:
    """The parameters of `Afns`, with the means and volatilities of a regression on each date."""
    design = nelson_siegel(0.5, MATURITIES)
    factors = np.linalg.lstsq(design, 100 * yields.T, rcond=None)[0].T
    vols = np.diff(factors, axis=0).std(axis=0) / np.sqrt(WEEK)
    return np.r_[0.5, 0, 0.5, 0, 0.5, factors.mean(axis=0), vols, 0.5, 8 * [0.05]]


def afns_loglik(folder: Path) -> Work:
    """One statsmodels likelihood, from the parameters."""
    yields = read(folder, "afns")
    model, start = Afns(yields, 3), two_step_start(yields)
    return lambda: float(model.loglike(start) + model.to_decimals)


def joint_loglik(folder: Path) -> Work:
    """One statsmodels likelihood of the joint model, with its matrices already built."""
    curves = ["riskfree", "BBB", "A", "AA", "AAA"]
    values = pd.read_csv(folder / "joint.csv", index_col=0)["value"]
    names = ["credit_level", "credit_slope", "level", "slope", "curvature"]
    model = Factors(np.hstack([read(folder, curve) for curve in curves]), 5)
    speed = np.array([[values.get(f"kp{i}{j}", 0.0) for j in "12345"] for i in "12345"])
    mean, vol = (100 * np.array([values[f"{p}_{n}"] for n in names]) for p in ("theta", "sigma"))
    model.set_dynamics(speed, mean, vol)
    loadings = np.vstack([read(folder, f"loadings_{curve}") for curve in curves])
    labels = ["3m", "6m", "1y", "2y", "3y", "5y", "7y", "10y"]
    noise = [values[f"noise_{label}"] for label in labels] + 32 * [values["noise_spread"]]
    model["obs_intercept"], model["design"] = 100 * loadings[:, :1], loadings[:, 1:]
    model["obs_cov"] = np.diag((100 * np.array(noise)) ** 2)
    model.ssm.filter_univariate = True
    return lambda: float(model.ssm.loglike() + model.to_decimals)


def acm(folder: Path) -> Work:
    """pyacm, with the New York Fed's maturities. Its figure is the last 10-year premium."""
    curve = pd.read_csv(folder / "monthly.csv", index_col=0, parse_dates=True)
    curve = curve.set_axis(range(1, 121), axis=1).set_axis(curve.index + pd.offsets.MonthEnd(0))
    returns = [6, *range(12, 121, 12)]
    return lambda: float(
        100 * NominalACM(curve, n_factors=5, selected_maturities=returns).tp.iloc[-1, -1]
    )


def jump_fit(folder: Path) -> Work:
    """SciPy's L-BFGS-B from one start, with an analytic gradient."""
    logs = np.log(read(folder, "spread")[:, 0])
    net = np.arange(-7, 8)
    scale = np.array([1, 0.05, 0.005, 3, 0.002])

    def cost(scaled: Array) -> tuple[float, Array]:
        kappa, theta, sigma, intensity, jump = scaled * scale
        decay, half = np.exp(-kappa * DAY), intensity * DAY / 2
        variance = sigma**2 * (1 - decay**2) / (2 * kappa)
        wider = stats.skellam.pmf(np.arange(-8, 9), half, half)
        errors = (logs[1:] - theta - decay * (logs[:-1] - theta))[:, None] - jump * net
        normal = np.exp(-0.5 * errors**2 / variance) / np.sqrt(2 * np.pi * variance)
        density = normal @ wider[1:-1]
        shares = normal * wider[1:-1] / density[:, None]
        pulls = shares * errors / variance
        by_mean, by_log_variance = pulls.sum(axis=1), 0.5 * ((pulls * errors).sum() - len(density))
        gradient = [
            -DAY * decay * by_mean @ (logs[:-1] - theta)
            + by_log_variance * (2 * DAY * decay**2 / (1 - decay**2) - 1 / kappa),
            (1 - decay) * by_mean.sum(),
            2 * by_log_variance / sigma,
            DAY / 2 * (normal @ np.diff(wider, 2) / density).sum(),
            (pulls @ net).sum(),
        ]
        return float(-np.log(density).sum()), -np.array(gradient) * scale

    start = np.array([3.5, logs.mean(), 0.53, 25, 0.095]) / scale
    bounds = [(1e-3, None), (None, None), (1e-3, None), (1e-3, None), (1e-3, None)]
    return lambda: float(-optimize.minimize(cost, start, jac=True, bounds=bounds).fun)


@numba.njit(fastmath=True)
def integrate(factor: Array, integral: Array) -> None:
    """Adds one weekly path's integral of a factor with this kappa, theta and sigma."""
    kappa, level, sigma = factor
    decay, shape, total = np.exp(-kappa * WEEK), 2 * kappa * level / sigma**2, 0.0
    scale = sigma**2 * (1 - decay) / (2 * kappa)
    for week in range(len(integral)):
        level = scale * np.random.gamma(shape + np.random.poisson(level * decay / scale), 1.0)
        total += level * WEEK
        integral[week] += total


@numba.njit(fastmath=True)
def mean_defaults(factors: Array, counts: Array, own_factor: bool, paths: int) -> float:
    defaults, common, hazard = 0, np.zeros(260), np.zeros(260)
    for _ in range(paths):
        common[:] = 0
        integrate(factors[0], common)
        for rank in range(3):
            for name in range(counts[rank]):
                if own_factor or name == 0:
                    hazard[:] = common
                    integrate(factors[rank + 1], hazard)
                defaults += int(np.searchsorted(hazard, np.random.exponential(1.0)) < 260)
    return defaults / paths


def pool(own_factor: bool) -> Work:
    """Numba, with exact weekly steps. It dates the defaults, but does not value them."""
    factors = np.array(
        [
            [0.2688, 0.0088, 0.1639],
            [0.8811, 0.0028, 0.1569],
            [0.4234, 0.00525, 0.1427],
            [0.7714, 0.0077, 0.1961],
        ]
    )
    counts = np.array([10, 50, 40])
    mean_defaults(factors, counts, own_factor, 1)
    return lambda: float(mean_defaults(factors, counts, own_factor, 10_000))
