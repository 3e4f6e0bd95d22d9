"""Plain Monte Carlo in NumPy for P(|ζ·x| > 1), with ζ uniform on the unit 4-ball."""

import time
from dataclasses import dataclass

import numpy as np

from .common import Array, Ccopt, duration, table

BATCH = 2048  # small enough to stay in cache


@dataclass(frozen=True)
class Estimate:
    risk: float
    standard_error: float
    samples: int
    seconds: float
    gradient_error: float | None = None


def monte_carlo(x: Array, relative_error: float) -> Estimate:
    """Samples on one thread until the standard error is that share of the risk.

    If g has independent components of density ∝ exp(−g⁴) and w is exponential, then
    g / (Σg⁴ + w)^¼ is uniform on the ball. A uniform number times Gamma(5/4)^¼ gives a component,
    sign included, faster than NumPy draws Gamma(1/4).
    """
    started, rng = time.perf_counter(), np.random.Generator(np.random.SFC64(0))
    failures = samples = 0
    while failures < relative_error**-2:
        g = rng.standard_gamma(1.25, (BATCH, len(x)))
        np.sqrt(np.sqrt(g, out=g), out=g)
        g *= rng.uniform(-1, 1, g.shape)
        along = np.einsum("ij,j->i", g, x)
        g *= g
        total = np.einsum("ij,ij->i", g, g) + rng.standard_exponential(BATCH)
        failures += int(np.count_nonzero(np.square(along * along) > total))
        samples += BATCH
    return Estimate(
        failures / samples, failures**0.5 / samples, samples, time.perf_counter() - started
    )


def compare(ccopt: Ccopt, relative_error: float) -> tuple[Estimate, Estimate]:
    """layercake's estimate and NumPy's, which must agree."""
    figures = ccopt.measure("ball", relative_error)
    x = np.array(figures.pop("x"))
    ours, plain = Estimate(**figures), monte_carlo(x, relative_error)
    if abs(ours.risk - plain.risk) > 5 * np.hypot(ours.standard_error, plain.standard_error):
        raise RuntimeError(f"the estimates disagree: {ours} and {plain}")
    return ours, plain


def estimates_table(ours: Estimate, plain: Estimate) -> str:
    rows = (
        [
            method,
            duration(estimate.seconds),
            f"{estimate.samples:,}",
            f"{estimate.risk:.3g}",
            f"{estimate.standard_error / estimate.risk:.2%}",
            "no gradient" if estimate.gradient_error is None else f"{estimate.gradient_error:.2%}",
        ]
        for method, estimate in (("**layercake**", ours), ("NumPy, plain Monte Carlo", plain))
    )
    header = ["method", "time", "samples", "risk", "its error", "error of the gradient"]
    return table("One risk: uniform on the 4-ball in 50 dimensions, one thread", header, rows)
