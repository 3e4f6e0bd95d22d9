"""Writes sums.txt and elliptical.txt, the high-precision values that the exact oracles must match.

Run it with mpmath installed; it takes about a minute. The crate integrates along complex contours
in double precision, and nothing here does:

- `corners` sums over the corners of the uniform terms' box with alternating signs, at a precision
  that outlasts the cancellation. The other terms enter through closed forms.
- `fourier` sums the real Fourier series of the distribution function to 45 digits.
- `elliptical` integrates the marginal density numerically.

Derivatives are central differences at that precision.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from math import comb, log10
from pathlib import Path
from typing import Any

from mpmath import mp, mpf

Real = Any
Terms = tuple[tuple[str, Real, int], ...]
"""A law, a weight and the number of terms that share them."""

RISKS = (0.5, 1e-2, 1e-4, 1e-6, 1.5e-9)
VARIANCE = {"uniform": 1 / 3, "triangular": 1 / 6, "laplace": 2, "logistic": 3.29, "normal": 1}


@dataclass(frozen=True)
class Group:
    """`count` terms of one law, each weight being `ratio` times the one before."""

    law: str
    weight: float
    count: int = 1
    ratio: float = 1.0

    def terms(self) -> Iterator[tuple[str, float, int]]:
        weight = self.weight
        for _ in range(1 if self.ratio == 1 else self.count):
            yield self.law, weight, self.count if self.ratio == 1 else 1
            weight *= self.ratio


def expand(groups: list[Group], scaled: int = -1, factor: Real = 1) -> Terms:
    """The terms, with the weights of one group multiplied by a factor."""
    return tuple(
        (law, mpf(weight) * (factor if index == scaled else 1), count)
        for index, group in enumerate(groups)
        for law, weight, count in group.terms()
    )


def extent(terms: Terms) -> float:
    """A threshold whose tail is below 1e-24."""
    if all(law in ("uniform", "triangular") for law, _, _ in terms):
        return min(float(sum(w * count for _, w, count in terms)), 11 * deviation(terms))
    return 45 * deviation(terms)


def deviation(terms: Terms) -> float:
    return float(mp.sqrt(sum(VARIANCE[law] * w * w * count for law, w, count in terms)))


def normal_moments(sigma: Real, x: Real, order: int) -> list[Real]:
    """E(σN − x)₊ʲ/j! for j up to the order."""
    if abs(x) >= sigma * mp.dps:
        values = [mpf(0), mpf(x < 0)]
    else:
        values = [mp.npdf(x / sigma) / sigma, mp.ncdf(-x / sigma)]
    for j in range(1, order + 1):
        values.append((sigma**2 * values[-2] - x * values[-1]) / j)
    return values[1:]


def exponential_moment(b: Real, sigma: Real, x: Real, order: int) -> Real:
    """E(bE + σN − x)₊ⁿ/n! for a standard exponential E, from E f(bE) = f(0) + b E f′(bE)."""
    if sigma == 0:
        value = mp.exp(-x / b) / abs(b) if (x >= 0) == (b > 0) else mpf(0)
    else:
        cut = mp.sign(b) * (x / sigma - sigma / b)
        value = mp.exp(sigma**2 / (2 * b * b) - x / b) * mp.ncdf(cut) / abs(b)
    for moment in normal_moments(sigma, x, order):
        value = moment + b * value
    return value


def logistic_moment(b: Real, x: Real, order: int) -> Real:
    """E(bL − x)₊ⁿ/n!, which is a polylogarithm."""
    if order == 0:
        return 1 / (1 + mp.exp(x / b))
    return -(b**order) * mp.re(mp.polylog(order, -mp.exp(-x / b)))


def smooth_moment(terms: Terms, x: Real, order: int) -> Real:
    """E(R − x)₊ⁿ/n!, where R is one logistic term, or normal and unequal Laplace terms."""
    sigma = mp.sqrt(sum(w * w * count for law, w, count in terms if law == "normal"))
    scales = [w for law, w, count in terms if law == "laplace" for _ in range(count)]
    if logistic := [w for law, w, count in terms if law == "logistic" for _ in range(count)]:
        assert len(logistic) == 1 and not scales and sigma == 0
        return logistic_moment(logistic[0], x, order)
    if not scales and sigma == 0:
        return (-x) ** order / mp.factorial(order) if x < 0 else mpf(0)
    if not scales:
        return normal_moments(sigma, x, order)[-1]
    return sum(
        mp.fprod(b * b / (b * b - c * c) for j, c in enumerate(scales) if j != i)
        * (exponential_moment(b, sigma, x, order) + exponential_moment(-b, sigma, x, order))
        / 2
        for i, b in enumerate(scales)
    )


def corners(terms: Terms, t: Real) -> Real:
    box = [(w, count) for law, w, count in terms if law == "uniform"]
    box += [(w / 2, 2 * count) for law, w, count in terms if law == "triangular"]
    points = [(t, 1)]
    for w, count in box:
        steps = [((2 * k - count) * w, (-1) ** k * comb(count, k)) for k in range(count + 1)]
        points = [(x + step, sign * times) for x, sign in points for step, times in steps]
    order = sum(count for _, count in box)
    total = mp.fsum(sign * smooth_moment(terms, x, order) for x, sign in points)
    return 2 * total / mp.fprod((2 * w) ** count for w, count in box)


def characteristic(law: str, z: Real) -> Real:
    if law == "uniform":
        return mp.sinc(z)
    if law == "triangular":
        return mp.sinc(z / 2) ** 2
    if law == "laplace":
        return 1 / (1 + z * z)
    return mp.pi * z / mp.sinh(mp.pi * z) if law == "logistic" else mp.exp(-z * z / 2)


@cache
def coefficients(terms: Terms, period: int) -> list[Real]:
    """The characteristic function at multiples of 2π/period, until it stays below 1e-24."""
    values: list[Real] = []
    while len(values) < 30 or max(abs(value) for value in values[-30:]) > 1e-24:
        u = 2 * mp.pi * (len(values) + 1) / period
        values.append(mp.fprod(characteristic(law, w * u) ** count for law, w, count in terms))
    return values


def fourier(terms: Terms, t: Real) -> Real:
    period = int(2 * extent(terms)) + 2
    angle = 2 * mp.pi * t / period
    waves = (c * mp.sin(k * angle) / k for k, c in enumerate(coefficients(terms, period), 1))
    return 1 - (angle + 2 * mp.fsum(waves)) / mp.pi


Method = Callable[[Terms, Real], Real]


def threshold(risk: Callable[[Real], Real], target: float, high: float) -> float:
    """A threshold whose risk is within a third of the target."""
    low = 0.0
    while True:
        t = low + 0.47 * (high - low)
        found = risk(mpf(t))
        if 0.75 * target < found < 1.3 * target:
            return t
        low, high = (t, high) if found > target else (low, t)


def sum_lines(method: Method, groups: list[Group]) -> Iterator[str]:
    terms = expand(groups)
    size = extent(terms) + float(sum(w * count for _, w, count in terms))
    lost = sum(log10(4 * size / float(w)) * 2 * count for _, w, count in terms)
    mp.dps = 90 + int(lost) if method is corners else 45
    step = mpf(10) ** (-30 if method is corners else -12)
    yield f"{method.__name__} " + " ".join(
        f"{group.law}:{group.weight!r}:{group.count}:{group.ratio!r}" for group in groups
    )
    for target in RISKS:
        t = mpf(threshold(lambda x: method(terms, x), target, extent(terms)))
        changes = [method(terms, t - step) - method(terms, t + step)]
        for index in range(len(groups)):
            up, down = (method(expand(groups, index, 1 + side * step), t) for side in (1, -1))
            changes.append(up - down)
        values = [method(terms, t), *(change / (2 * step) for change in changes)]
        yield f"  {float(t)!r} " + " ".join(f"{float(value):.12e}" for value in values)


def sums() -> Iterator[tuple[Method, list[Group]]]:
    uniform, triangular, laplace, logistic, normal = VARIANCE
    g = Group
    for groups in [
        [g(uniform, 1), g(uniform, 1e-12)],
        [g(uniform, 1), g(uniform, 0.999), g(uniform, 1e-6), g(uniform, 1e-12)],
        [g(uniform, 1), g(uniform, 0.6), g(uniform, 0.3)],
        [g(uniform, 1, 8)],
        [g(uniform, 1, 12)],
        [g(uniform, 1, 4, 0.9), g(uniform, 0.5, 5, 0.7)],
        [g(uniform, 1, 5, 0.5), g(uniform, 0.03, 4, 0.5)],
        [g(uniform, 1, 3, 0.03), g(uniform, 3e-5, 6, 0.03)],
        [g(uniform, 1), g(uniform, 1e-3, 40)],
        [g(uniform, 1), g(uniform, 1e-9, 30), g(uniform, 1e-12, 3)],
        [g(uniform, 1, 2), g(uniform, 1e-4, 60)],
        [g(uniform, 1, 3), g(uniform, 0.01, 20), g(uniform, 1e-10, 4)],
        [g(uniform, 1, 5), g(uniform, 1e-7, 25)],
        [g(uniform, 1, 7), g(uniform, 1e-3, 7), g(uniform, 1e-6, 4)],
        [g(triangular, 1), g(triangular, 1e-3, 2), g(uniform, 1e-11)],
        [g(triangular, 1, 2, 0.7), g(uniform, 0.2, 3, 0.1)],
        [g(uniform, 1), g(normal, 1e-12)],
        [g(uniform, 1), g(normal, 1e-6)],
        [g(uniform, 1, 2, 0.4), g(normal, 1e-3)],
        [g(uniform, 1), g(normal, 0.1)],
        [g(normal, 1), g(uniform, 0.1, 3, 1e-5)],
        [g(uniform, 1), g(laplace, 1e-9)],
        [g(uniform, 1, 2), g(laplace, 1e-3), g(normal, 1e-5)],
        [g(triangular, 1), g(laplace, 0.05)],
        [g(laplace, 1), g(uniform, 0.9), g(uniform, 1e-12)],
        [g(laplace, 1), g(uniform, 0.02, 30)],
        [g(laplace, 1), g(laplace, 0.999999999), g(laplace, 1e-12)],
        [g(laplace, 1), g(laplace, 0.1, 12, 0.1)],
        [g(laplace, 1), g(normal, 1e-4), g(triangular, 1e-8)],
        [g(uniform, 1), g(logistic, 1e-7)],
        [g(uniform, 1, 2, 0.5), g(logistic, 1e-2)],
    ]:
        yield corners, groups
    for groups in [
        [g(uniform, 1, 30, 0.95)],
        [g(uniform, 1, 200, 0.99)],
        [g(uniform, 1, 100, 0.99), g(uniform, 0.1, 100, 0.77)],
        [g(uniform, 1, 10000)],
        [g(uniform, 1), g(uniform, 3e-3, 9000), g(uniform, 1e-12, 999)],
        [g(uniform, 1, 3, 0.8), g(uniform, 2e-4, 9997)],
        [g(triangular, 1, 5000), g(triangular, 1e-6, 4999), g(triangular, 1e-12)],
        [g(laplace, 1, 10000)],
        [g(laplace, 1), g(laplace, 1e-2, 5000), g(laplace, 1e-12, 4999)],
        [g(laplace, 1, 40, 0.97)],
        [g(logistic, 1, 10000)],
        [g(logistic, 1, 2), g(logistic, 0.1, 12, 0.1)],
        [g(logistic, 1), g(uniform, 3), g(laplace, 0.99), g(normal, 1e-12)],
        [g(law, 1) for law in VARIANCE],
        [g(law, 1, 20, 0.25) for law in VARIANCE],
        [g(law, 1e-3**k, 2000) for k, law in enumerate(VARIANCE)],
        [g(law, 1e-3 ** (4 - k), 2000) for k, law in enumerate(VARIANCE)],
        [g(uniform, 1), *(g(law, 1e-3, 1999) for law in VARIANCE)],
    ]:
        yield fourier, groups


def elliptical_lines(law: str, parameter: float) -> Iterator[str]:
    mp.dps = 50
    p, half = mpf(parameter), mpf(1) / 2
    if law == "student_t":
        power, constant = -(p + 1) / 2, mp.sqrt(p) * mp.beta(half, p / 2)
    else:
        power, constant = (p - 1) / 2, mp.beta(half, (p + 1) / 2)

    def density(z: Real) -> Real:
        return 2 * (1 + z * z / p if law == "student_t" else 1 - z * z) ** power / constant

    def risk(z: Real) -> Real:
        if law == "student_t":
            cuts = [0, 0.01, 0.1, 1, 10, 100, 1000, 10000]
            return mp.quad(lambda u: density(z * mp.exp(u)) * z * mp.exp(u), cuts)
        return mp.quad(density, [z + (1 - z) * cut for cut in (0, 1e-4, 1e-3, 1e-2, 0.1, 1)])

    for target in (0.5, 1e-3, 1e-6, 1.5e-9):
        if law == "student_t":
            z = float(mp.expm1(threshold(lambda u: risk(mp.expm1(u)), target, 3 + 25 / parameter)))
        else:
            z = threshold(risk, target, min(1, 7 / parameter**0.5))
        yield f"{law} {parameter!r} {z!r} {float(risk(mpf(z))):.12e} {float(density(mpf(z))):.12e}"


def main() -> None:
    folder = Path(__file__).parent
    lines = [
        "# Written by generate.py, which states the methods.",
        "# A sum: its method, then law:weight:count:ratio for each group of terms.",
        "# Under it: t, P(|sum| > t), the density of |sum|, and each group's Σ w·∂P/∂w.",
    ]
    lines += [line for method, groups in sums() for line in sum_lines(method, groups)]
    (folder / "sums.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")

    lines = [
        "# Written by generate.py, which integrates the density of one component Z numerically.",
        "# The law, its degrees of freedom or dimension, z, P(|Z| > z) and the density of |Z|.",
    ]
    laws = [("student_t", dof) for dof in (0.1, 0.7, 2.5, 5, 29.9, 30, 1e3, 1e7, 1e13, 1e17)]
    laws += [("ball", dimension) for dimension in (2, 4, 10, 29, 1000, 100000)]
    lines += [line for law, parameter in laws for line in elliptical_lines(law, parameter)]
    (folder / "elliptical.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
