"""A joint normal constraint: the cheapest stocks that cover all correlated demands together."""

import time

import numpy as np
from scipy.optimize import brentq, minimize
from scipy.stats import multivariate_normal, norm

from .common import Answer, Array, Ccopt, Json

RISK = 0.05
VALUE_POINTS = 20_000
GRADIENT_POINTS = 1000


class Stocks:
    """Demands with one common factor, so that the true risk is a one-dimensional integral.

    Neither ccopt nor SciPy is told of the factor: both get the dense covariance.
    """

    def __init__(self, rows: int) -> None:
        rng = np.random.default_rng(0)
        self.cost = rng.uniform(1, 4, rows)
        self.mean = rng.uniform(5, 20, rows)
        self.std = rng.uniform(0.5, 3, rows)
        self.loading = rng.uniform(0.5, 0.85, rows)
        self.correlation = np.outer(self.loading, self.loading) + np.diag(1 - self.loading**2)

    def model(self) -> Json:
        rows = len(self.cost)
        covariance = self.correlation * np.outer(self.std, self.std)
        demand = {"law": "normal", "mean": self.mean.tolist(), "covariance": covariance.tolist()}
        holds = [f"demand[{i}] <= x[{i}]" for i in range(rows)]
        return {
            "minimize": "dot(cost, x)",
            "data": {"cost": self.cost.tolist()},
            "variables": {"x": {"size": rows, "min": 0}},
            "random": {"demand": demand},
            "chance": {"covered": {"holds": holds, "risk": RISK}},
        }

    def answer(self, method: str, seconds: float, z: Array) -> Answer:
        """The answer that stocks z standard deviations above each mean."""
        factor, weight = np.polynomial.hermite_e.hermegauss(200)
        given = norm.cdf((z - np.outer(factor, self.loading)) / np.sqrt(1 - self.loading**2))
        risk = 1 - weight @ given.prod(axis=1) / weight.sum()
        return Answer(method, seconds, float(self.cost @ (self.mean + self.std * z)), float(risk))

    def boole(self) -> Answer:
        """Boole's inequality with the best split of the risk, from its optimality condition."""
        started, price = time.perf_counter(), self.cost * self.std

        def point(height: float) -> Array:
            return np.asarray(np.sqrt(height**2 + 2 * np.log(price.max() / price)))

        z = point(brentq(lambda height: norm.sf(point(height)).sum() - RISK, 0, 10))
        return self.answer("Boole's inequality, best split", time.perf_counter() - started, z)

    def slsqp(self) -> Answer:
        """SLSQP on the log-probability, in standard units, with fixed draws and a true gradient.

        SciPy's own choice of points, over 1,400 for each row, takes minutes at 50 rows. These
        counts give the risk to about 1%; ccopt's `optimal` allows 2%.
        """
        started, rows = time.perf_counter(), len(self.cost)
        price = self.cost * self.std / np.mean(self.cost * self.std)
        values: dict[bytes, float] = {}

        def cdf(z: Array, covariance: Array, points: int) -> float:
            rng = np.random.default_rng(0)
            return float(multivariate_normal.cdf(z, cov=covariance, maxpts=points, rng=rng))

        def probability(z: Array) -> float:
            if z.tobytes() not in values:
                values[z.tobytes()] = cdf(z, self.correlation, VALUE_POINTS)
            return values[z.tobytes()]

        def partial(z: Array, i: int) -> float:
            """The density of demand i, times the chance that the others hold given it."""
            others = np.arange(rows) != i
            link = self.correlation[others, i]
            covariance = self.correlation[np.ix_(others, others)] - np.outer(link, link)
            return float(norm.pdf(z[i])) * cdf(z[others] - link * z[i], covariance, GRADIENT_POINTS)

        constraint = {
            "type": "ineq",
            "fun": lambda z: np.log(probability(z) / (1 - RISK)) / RISK,
            "jac": lambda z: np.array([partial(z, i) for i in range(rows)]) / probability(z) / RISK,
        }
        result = minimize(
            lambda z: (price @ z, price),
            np.full(rows, norm.isf(RISK / rows)),
            jac=True,
            method="SLSQP",
            bounds=[(norm.isf(RISK), 6)] * rows,
            constraints=constraint,
            options={"ftol": 0.01, "maxiter": 50},
        )
        method = "SciPy, SLSQP" + ("" if result.success else " (did not converge)")
        return self.answer(method, time.perf_counter() - started, result.x)


def compare(rows: int, ccopt: Ccopt) -> dict[str, Answer]:
    """Every method's answer, by the method's short name."""
    stocks = Stocks(rows)
    result = ccopt.solve(f"stocks_{rows}", stocks.model())
    z = (np.array(result["variables"]["x"]) - stocks.mean) / stocks.std
    ours = stocks.answer("**ccopt**", result["seconds"], z)
    return {"ccopt": ours, "SLSQP": stocks.slsqp(), "Boole": stocks.boole()}
