"""Writes student.txt and shock.txt, the values that `StudentSum` and `CommonShock` must match.

Run it with mpmath installed; it takes six minutes. Both come from tanh-sinh quadrature at 25
digits. For a Student t term the integral is a convolution with its density, where the crate
integrates over its divisor.
"""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from mpmath import mp, mpf

Real = Any
Row = tuple[str, float, float, float, float]
"""The law and scale of a row's own noise, its loading, and its lower and upper limits."""

INF = float("inf")


def density(law: str, z: Real) -> Real:
    """The density of a named law, or of Student's t where the name is its degrees of freedom."""
    z = abs(z)
    match law:
        case "uniform":
            return mpf(z < 1) / 2
        case "triangular":
            return max(1 - z, 0)
        case "laplace":
            return mp.exp(-z) / 2
        case "logistic":
            return mp.exp(-z) / (1 + mp.exp(-z)) ** 2
        case "normal":
            return mp.npdf(z)
    dof = mpf(law)
    return (1 + z * z / dof) ** (-(dof + 1) / 2) / (mp.sqrt(dof) * mp.beta(0.5, dof / 2))


def above(law: str, z: Real) -> Real:
    """The probability that the variable exceeds z."""
    if z < 0:
        return 1 - above(law, -z)
    match law:
        case "uniform":
            return max(1 - z, 0) / 2
        case "triangular":
            return max(1 - z, 0) ** 2 / 2
        case "laplace":
            return mp.exp(-z) / 2
        case "logistic":
            return 1 / (1 + mp.exp(z))
        case "normal":
            return mp.ncdf(-min(z, 100))
    dof = mpf(law)
    return mp.betainc(dof / 2, 0.5, 0, dof / (dof + z * z), regularized=True) / 2


def risk(shock: str, rows: list[Row]) -> Real:
    """The probability that some row fails, under a shock of unit scale."""

    def integrand(s: Real) -> Real:
        fails = mpf(0)
        for law, scale, loading, lower, upper in rows:
            shift = loading * s
            row = above(law, (upper - shift) / scale) + above(law, (shift - lower) / scale)
            fails += (1 - fails) * row
        return density(shock, s) * fails

    features = [(mpf(0), mpf(1))] + [
        (mpf(limit) / loading, mpf(scale) / loading)
        for _, scale, loading, *limits in rows
        for limit in limits
        if loading and abs(limit) < INF
    ]
    steps = [0] + [sign * 4**k for sign in (-1, 1) for k in range(14)]
    cuts = sorted({centre + width * step for centre, width in features for step in steps})
    # The quadrature's tolerance is absolute, and the risks go down to 1e-12.
    return mp.quad(lambda s: 1e6 * integrand(s), [-mp.inf, *cuts, mp.inf]) / 1e6


def student_lines() -> Iterator[str]:
    pairs = [("1", "normal"), ("4", "normal"), ("30", "normal"), ("2.5", "uniform")]
    pairs += [("5", "laplace"), ("8", "logistic"), ("3", "triangular"), ("3", "6")]
    for (dof, law), weight in product(pairs, (1e-3, 0.7, 1e3)):
        reach = 1.0 if law in ("uniform", "triangular") else 5.5
        for t in (max(1, weight) / 2, max(10 ** (8 / float(dof)) * 3, reach * weight)):
            value = risk(dof, [(law, weight, 1, -t, t)])
            yield f"{dof} {law} {weight!r} {t!r} {float(value):.13e}"


def shock_lines() -> Iterator[str]:
    shocks = {"normal": 7.0, "uniform": 0.99, "laplace": 27.0, "3": 1e4}
    owns = {"logistic": 28.0, "uniform": 0.9, "triangular": 0.99, "laplace": 27.0}
    for (shock, far), (law, own_far), scale in product(
        shocks.items(), owns.items(), (1e-4, 1, 1e4)
    ):
        for limit in (0.4 * (1 + scale), far + own_far * scale):
            rows = [
                (law, scale, 1.0, -INF, limit),
                (law, 0.9 * scale, -0.8, -1.1 * limit, limit),
                ("normal", 0.1 * scale, 0.5, -limit, INF),
            ]
            yield f"{shock} {law} {scale!r} {limit!r} {float(risk(shock, rows)):.13e}"


def main() -> None:
    mp.dps = 25
    files = {
        "student.txt": ("dof, law, w, t and P(|T + wX| > t).", student_lines()),
        "shock.txt": ("the shock, the own law, its scale, the limit and the risk.", shock_lines()),
    }
    for name, (columns, lines) in files.items():
        text = "\n".join([f"# Written by quadratures.py: {columns}", *lines]) + "\n"
        (Path(__file__).parent / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
