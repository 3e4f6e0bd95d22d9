"""The cost of building a model of arrays: beside CVXPY, and as the horizon grows."""

import statistics
import time
from collections.abc import Iterator

import cvxpy as cp
import numpy as np
from scipy.stats import norm

from .common import Array, Ccopt, Effort, Json, Ratio

PLANTS = 100
RISK = 0.05


def _canonicalise(cost: Array, supply: Array, forecast: Array) -> tuple[float, cp.Problem]:
    """The seconds that CVXPY takes to turn arrays in memory into Clarabel's matrices."""
    started = time.perf_counter()
    ship = cp.Variable(cost.shape, nonneg=True)
    need = forecast * (1 + 0.2 * norm.isf(RISK))
    rows = [cp.sum(ship, axis=1) <= supply, cp.sum(ship, axis=0) >= need]
    problem = cp.Problem(cp.Minimize(cp.sum(cp.multiply(cost, ship))), rows)
    problem.get_problem_data(cp.CLARABEL)
    return time.perf_counter() - started, problem


def transport(ccopt: Ccopt, effort: Effort) -> Iterator[Ratio]:
    """ccopt's side also reads the costs from a CSV file with named rows and columns."""
    rng = np.random.default_rng(1)
    cost = rng.uniform(1, 100, (PLANTS, effort.towns)).round(2)
    forecast = rng.uniform(5, 15, effort.towns).round(1)
    supply = np.full(PLANTS, 2 * forecast.sum() / PLANTS)
    header = ["plant", *(f"town {j}" for j in range(effort.towns))]
    lines = [header, *([f"plant {i}", *map(str, row)] for i, row in enumerate(cost))]
    (ccopt.folder / "cost.csv").write_text("".join(",".join(line) + "\n" for line in lines))
    model = {
        "minimize": "sum(cost * ship)",
        "data": {
            "cost": {"file": "cost.csv"},
            "supply": supply.tolist(),
            "forecast": forecast.tolist(),
        },
        "variables": {"ship": {"size": cost.shape, "min": 0}},
        "constraints": {"supplied": "sum(ship, axis=1) <= supply"},
        "random": {"demand": {"law": "normal", "mean": "forecast", "std": "0.2 * forecast"}},
        "chance": {"served": {"each": "sum(ship, axis=0) >= demand", "risk": RISK}},
    }
    path, built, formed, theirs = ccopt.save("transport", model), [], [], []
    # They take turns, so that a slow spell of the machine falls on all.
    for _ in range(effort.repeats):
        built.append(ccopt.measure("build", path)["seconds"][0])
        runs = [_canonicalise(cost, supply, forecast) for _ in range(effort.repeats)]
        theirs.append(statistics.median(seconds for seconds, _ in runs))
        formed.append(ccopt.measure("canonical", path)["seconds"])
    optimum = runs[0][1].solve(solver=cp.HIGHS)
    if not np.isclose(optimum, ccopt.solve("transport", model)["objective"], rtol=1e-6):
        raise RuntimeError("ccopt and CVXPY disagree on the transport model")
    work = f"CVXPY / ccopt, building a {PLANTS} x {effort.towns:,} transport model"
    for title, ours in ((work, built), ("the same, with ccopt's standard form too", formed)):
        yield Ratio(title, statistics.median(theirs), statistics.median(ours), 3, at_least=True)


def _reservoir(hours: int) -> Json:
    return {
        "maximize": "sum(release) - 0.1 * sum(abs(diff(release)))",
        "variables": {"release": {"size": hours, "min": 0, "max": 20}},
        "let": {"level": "5000 + cumsum(inflow - release)"},
        "random": {"inflow": {"law": "normal", "size": hours, "mean": 10, "std": 3}},
        "constraints": {"spillway": "mean(level) <= 9000"},
        "chance": {"intake": {"each": "level >= 1000", "risk": RISK}},
    }


def horizon(ccopt: Ccopt, effort: Effort) -> Iterator[Ratio]:
    """A reservoir whose level is a running total, and is limited in every hour."""
    horizons = 10 * effort.hours, effort.hours
    paths = [ccopt.save(f"reservoir_{hours}", _reservoir(hours)) for hours in horizons]
    sizes = f"a reservoir, {horizons[0]:,} / {horizons[1]:,} hours"
    long, short = ccopt.measure("build", *paths)["seconds"]
    yield Ratio(f"building {sizes}", long, short, 15)
    long, short = (ccopt.measure("footprint", path)["kilobytes"] for path in paths)
    if short:
        yield Ratio(f"memory for building {sizes}", long, short, 15, unit="kB")
