"""A synthetic power grid: DC dispatch under wind errors, with a chance constraint on each limit.

Generators make up the total wind error in shares that the model chooses. `angle` and `flow` are the
state at the forecast; `shift` and `response` are their change for a unit of error made up.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay

from .common import Array, Json

RISK = 0.01


def network(buses: int, rng: np.random.Generator) -> list[tuple[int, int]]:
    """About three lines for every two buses, all between neighbours in the plane."""
    triangles = Delaunay(rng.random((buses, 2))).simplices.tolist()
    pairs = sorted(
        {(min(t[i], t[i - 1]), max(t[i], t[i - 1])) for t in triangles for i in range(3)}
    )
    island, lines, loops = np.arange(buses), [], round(0.47 * buses)
    for index in rng.permutation(len(pairs)):
        a, b = pairs[index]
        if island[a] != island[b]:
            island[island == island[a]] = island[b]
            lines.append((a, b))
        elif loops > 0:
            loops -= 1
            lines.append((a, b))
    return lines


def line_flows(lines: list[tuple[int, int]], susceptance: Array, injections: Array) -> Array:
    """The flows for each column of injections, with bus 0 taking up any imbalance."""
    places = (np.repeat(np.arange(len(lines)), 2), np.ravel(lines))
    incidence = coo_array((np.tile([1.0, -1.0], len(lines)), places)).tocsc()[:, 1:]
    weighted = incidence * susceptance[:, None]
    return np.asarray(weighted @ splu((incidence.T @ weighted).tocsc()).solve(injections[1:]))


def model(buses: int, noise: float) -> Json:
    """The ccopt model, with every wind error multiplied by `noise`."""
    rng = np.random.default_rng(0)
    lines = network(buses, rng)
    susceptance = np.exp(rng.uniform(3, 7, len(lines)))
    load = rng.exponential(0.55, buses)
    sites = rng.choice(buses, buses // 5, replace=False)
    capacity = rng.lognormal(0, 1, len(sites))
    capacity *= 1.7 * load.sum() / capacity.sum()
    farms = rng.choice(buses, min(20, buses // 10), replace=False)
    std = rng.uniform(0.2, 0.6, len(farms))

    # The limits leave room for one dispatch, in proportion to capacity, so the model is feasible.
    injections = np.zeros((buses, 2 + len(farms)))
    injections[sites, 0] = capacity / capacity.sum()
    injections[:, 1] = load
    injections[farms, 2 + np.arange(len(farms))] = 1
    flows = line_flows(lines, susceptance, injections)
    response, wind = flows[:, :1], flows[:, 2:].round(6)
    spread = np.linalg.norm((wind - response) * std, axis=1)
    needed = abs(load.sum() * response[:, 0] - flows[:, 1]) + 3 * spread
    limit = needed * rng.uniform(1.05, 3, len(lines)) + rng.uniform(0.5, 8, len(lines))

    rows = {"angle": "angle[0] = 0", "shift": "shift[0] = 0", "shares": "sum(share) = 1"}
    limited: dict[str, tuple[str, float, float]] = {}
    into = ["0"] * buses
    for k, (a, b) in enumerate(lines):
        rows[f"flow_{k}"] = f"flow[{k}] = {susceptance[k]}*(angle[{a}] - angle[{b}])"
        rows[f"response_{k}"] = f"response[{k}] = {susceptance[k]}*(shift[{a}] - shift[{b}])"
        into[a] += f" - flow[{k}]"
        into[b] += f" + flow[{k}]"
        flow = f"flow[{k}] + dot({wind[k].tolist()}, error) - sum(error)*response[{k}]"
        limited[f"line_{k}"] = (flow, -limit[k], limit[k])
    for k, bus in enumerate(sites):
        into[bus] += f" + power[{k}]"
        limited[f"unit_{k}"] = (f"power[{k}] - sum(error)*share[{k}]", 0, capacity[k])
    for bus, total in enumerate(into):
        rows[f"bus_{bus}"] = f"{total} = {load[bus]}"
        if bus != 0:
            made_up = total.replace("flow", "response").replace("power", "share")
            rows[f"bus_response_{bus}"] = f"{made_up} = 0"

    variables = {"power": {"size": len(sites)}, "share": {"size": len(sites), "min": 0}}
    variables |= {name: {"size": buses} for name in ("angle", "shift")}
    variables |= {name: {"size": len(lines)} for name in ("flow", "response")}
    return {
        "minimize": "dot(cost, power)",
        "data": {"cost": rng.uniform(500, 5000, len(sites)).tolist()},
        "variables": variables,
        "constraints": rows,
        "random": {"error": {"law": "logistic", "std": (noise * std).tolist()}},
        "chance": {
            f"{name}_{side}": {"holds": f"{value} {bound}", "risk": RISK}
            for name, (value, low, high) in limited.items()
            for side, bound in (("min", f">= {low}"), ("max", f"<= {high}"))
        },
    }
