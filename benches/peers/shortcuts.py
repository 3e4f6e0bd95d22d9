"""The usual stand-ins for a single chance constraint, in CVXPY, beside ccopt's answer.

A peer's time is the one that its solver reports: CVXPY's own work is not counted.
"""

import statistics
import warnings
from typing import Any

import cvxpy as cp
import numpy as np
from scipy.stats import norm

from .common import Answer, Ccopt, Effort
from .ladder import CASH, Ladder


class Portfolio:
    """The variables of a ladder, for which each method writes its own constraints."""

    def __init__(self, ladder: Ladder) -> None:
        self.ladder = ladder
        self.x = cp.Variable(len(ladder.mean), nonneg=True)
        self.cash = cp.Variable(nonneg=True)
        self.level = cp.Variable()

    def solve(self, method: str, constraints: list[Any], repeats: int, **options: Any) -> Answer:
        budget = cp.sum(self.x) + self.cash == 1
        problem = cp.Problem(cp.Maximize(self.level), [budget, *constraints])
        times = []
        for _ in range(repeats):
            with warnings.catch_warnings():
                # CVXPY warns when the time limit stops a solver; the table says so instead.
                warnings.simplefilter("ignore", UserWarning)
                # Its propagation of bounds multiplies zero by infinity, and recovers.
                warnings.filterwarnings("ignore", "invalid value", RuntimeWarning, "cvxpy")
                problem.solve(warm_start=False, **options)
            times.append(problem.solver_stats.solve_time)
        if problem.status == cp.USER_LIMIT:
            method += " (stopped at its time limit)"
        level = float(self.level.value)
        risk = self.ladder.true_risk(self.x.value, level)
        return Answer(method, statistics.median(times), level, risk)

    def shortfall(self, returns: Any) -> Any:
        return self.level - returns @ self.x - CASH * self.cash

    def ball(self, method: str, radius: float, repeats: int) -> Answer:
        """Keeps `radius` standard deviations between the mean return and the level."""
        margin = radius * cp.norm(cp.multiply(self.ladder.std, self.x))
        cone = self.shortfall(self.ladder.mean) + margin <= 0
        return self.solve(f"{method}, Clarabel", [cone], repeats, solver=cp.CLARABEL)

    def linear(self, method: str, constraints: list[Any]) -> list[Answer]:
        """Solves a linear program with both solvers. The faster comes first."""
        answers = [
            self.solve(f"{method}, {solver}", constraints, 1, solver=solver.upper())
            for solver in ("HiGHS", "Clarabel")
        ]
        return sorted(answers, key=lambda answer: answer.seconds)

    def scenarios(self, count: int) -> list[Answer]:
        every = self.shortfall(self.ladder.draw(count)) <= 0
        return self.linear(f"{count:,} scenarios", [every])

    def cvar(self, count: int) -> Answer:
        """Rockafellar and Uryasev's linear program for a sampled conditional value at risk."""
        threshold = cp.Variable()
        excess = cp.pos(self.shortfall(self.ladder.draw(count)) - threshold)
        tail_mean = threshold + cp.sum(excess) / (count * self.ladder.risk)
        return self.linear(f"CVaR on {count:,} samples", [tail_mean <= 0])[0]

    def integer(self, count: int, seconds: float) -> Answer:
        """Lets a share `risk` of the samples fail, with a big M tightened by quantiles."""
        returns, allowed = self.ladder.draw(count), int(count * self.ladder.risk)
        with_cash = np.column_stack([returns, np.full(count, CASH)])
        # Of any allowed + 1 samples one holds, so sample i falls short of the level by at most
        # the (allowed + 1)-th smallest, over the samples j, of max(return j − return i).
        big_m = np.array(
            [np.partition((with_cash - row).max(axis=1), allowed)[allowed] for row in with_cash]
        )
        fails = cp.Variable(count, boolean=True)
        rows = [self.shortfall(returns) <= cp.multiply(big_m, fails), cp.sum(fails) <= allowed]
        method = f"integer program on {count:,} samples, HiGHS"
        return self.solve(method, rows, 1, solver=cp.HIGHS, time_limit=seconds)


def compare(ladder: Ladder, ccopt: Ccopt, effort: Effort) -> dict[str, Answer]:
    """Every method's answer, by the method's short name."""
    result = ccopt.solve(ladder.name, ladder.model())
    risk = ladder.true_risk(np.array(result["variables"]["x"]), result["objective"])
    portfolio = Portfolio(ladder)
    faster, slower = portfolio.scenarios(effort.scenarios)
    return {
        "ccopt": Answer("**ccopt**", result["seconds"], result["objective"], risk),
        "normal": portfolio.ball("normal assumption", norm.isf(ladder.risk), effort.repeats),
        "safe ball": portfolio.ball("safe ball", ladder.safe_radius(), effort.repeats),
        "scenarios": faster,
        "scenarios, slower": slower,
        "CVaR": portfolio.cvar(effort.scenarios),
        "integer": portfolio.integer(effort.integer_scenarios, effort.integer_seconds),
    }
