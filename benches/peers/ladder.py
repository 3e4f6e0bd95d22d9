"""Portfolios of independent assets, and the true risk of any allocation.

Maximise `level` so that P(return ≥ level) ≥ 1 − risk, over shares of the assets and of cash.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import minimize_scalar

from .common import Array, Json

CASH = 1.05
STD_PER_SCALE = {"uniform": 3**-0.5, "laplace": 2**0.5}


@dataclass(frozen=True)
class Ladder:
    """Asset i returns mean[i] + scale[i]·ζᵢ, with ζᵢ standard uniform on [−1, 1] or Laplace."""

    name: str
    title: str
    law: Literal["uniform", "laplace"]
    mean: Array
    scale: Array
    risk: float

    @property
    def std(self) -> Array:
        return self.scale * STD_PER_SCALE[self.law]

    def model(self) -> Json:
        returns = {"law": self.law, "mean": self.mean.tolist(), "std": self.std.tolist()}
        holds = f"dot(r, x) + {CASH}*cash >= level"
        return {
            "maximize": "level",
            "variables": {"x": {"size": len(self.mean), "min": 0}, "cash": {"min": 0}, "level": {}},
            "constraints": {"budget": "sum(x) + cash = 1"},
            "random": {"r": returns},
            "chance": {"reached": {"holds": holds, "risk": self.risk}},
        }

    def draw(self, count: int) -> Array:
        """The same `count` scenarios of the returns at every call."""
        rng, shape = np.random.default_rng(0), (count, len(self.mean))
        noise = rng.uniform(-1, 1, shape) if self.law == "uniform" else rng.laplace(size=shape)
        return self.mean + self.scale * noise

    def safe_radius(self) -> float:
        """Standard deviations of margin that are safe for every allocation, by Chernoff's bound."""
        exponent = -np.log(self.risk)
        if self.law == "uniform":
            # A uniform term is sub-Gaussian, with its own variance as the proxy.
            return float(np.sqrt(2 * exponent))
        # At unit norm, the moment generating function of Laplace terms is at most 1/(1 − s²).
        best = minimize_scalar(lambda s: (exponent - np.log1p(-s * s)) / s, bounds=(0.01, 0.9999))
        return float(best.fun) / STD_PER_SCALE["laplace"]

    def true_risk(self, x: Array, level: float) -> float:
        """P(return < level), by the midpoint rule on Gil-Pelaez's inversion integral."""
        slack = self.mean @ x + CASH * (1 - x.sum()) - level
        spread = np.linalg.norm(self.std * x)
        if spread < 1e-7:  # all in cash, up to the solver's tolerance
            return float(slack < -1e-7)
        halves = np.arange(20_000) + 0.5
        frequency = halves * 2 * np.pi / (abs(slack) + 40 * spread)
        angle = np.outer(frequency, self.scale * x)
        factors = np.sinc(angle / np.pi) if self.law == "uniform" else 1 / (1 + angle**2)
        terms = factors.prod(axis=1) * np.sin(frequency * slack) / halves
        return max(0.0, float(0.5 - terms.sum() / np.pi))


def uniform_ladder(assets: int) -> Ladder:
    """Cash and a ladder of assets whose mean and spread rise together."""
    rung = np.arange(assets - 1, 0, -1) / (assets - 1)
    title = f"{assets:,} assets, uniform returns"
    return Ladder(f"ladder_{assets}", title, "uniform", CASH + 0.3 * rung, 0.05 + 0.6 * rung, 0.005)


def few_laplace() -> Ladder:
    """Too few terms, with tails too heavy, for the central limit theorem."""
    mean, scale = np.array([1.35, 1.30, 1.25]), np.array([0.05, 0.04, 0.03])
    return Ladder("few_laplace", "3 assets, Laplace returns", "laplace", mean, scale, 0.001)
