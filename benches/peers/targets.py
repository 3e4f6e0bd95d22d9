"""ccopt against itself and against Clarabel, each pair timed in one process by `measure`."""

from collections.abc import Iterator

from . import grid
from .common import Ccopt, Effort, Ratio


def solves(ccopt: Ccopt, effort: Effort, risk: float) -> Iterator[Ratio]:
    """What an exact law, the checks and the chance constraints add to a solve."""
    sizes = {effort.assets: risk, effort.many_assets: 0.01}
    ladders = {assets: ccopt.measure("ladder", assets, risk) for assets, risk in sizes.items()}
    for assets, seconds in ladders.items():
        work = f"uniform / normal returns, {assets:,} assets"
        yield Ratio(work, seconds["uniform"], seconds["normal"], 4)
    for assets, seconds in ladders.items():
        work = f"ccopt / Clarabel called directly, {assets:,} normal returns"
        yield Ratio(work, seconds["normal"], seconds["clarabel"], 1.3)

    windy, calm = grid.model(effort.buses, 1), grid.model(effort.buses, 0)
    paths = ccopt.save("grid", windy), ccopt.save("grid_calm", calm)
    with_noise, without = ccopt.measure("files", *paths)["seconds"]
    size = f"{effort.buses:,} buses, {len(windy['chance']):,} chance constraints"
    yield Ratio(f"grid with / without its noise, {size}", with_noise, without, 4)


def oracles(ccopt: Ccopt, effort: Effort) -> Iterator[Ratio]:
    """How the oracles scale with threads, terms and samples."""
    sampling = ccopt.measure("sampling", effort.draws)
    one, two = sampling["many"], sampling["many_on_two_threads"]
    yield Ratio("sampling on one thread / on two", one, two, 1.7, at_least=True)
    for terms in (100, 1000):
        seconds = ccopt.measure("terms", terms)
        work = f"exact oracle, {10 * terms:,} / {terms:,} uniform terms"
        yield Ratio(work, seconds["many"], seconds["few"], 12)
    draws = f"{10 * effort.draws:,} / {effort.draws:,} samples"
    yield Ratio(f"sampled oracle, {draws}", sampling["many"], sampling["few"], 12)
    few, many = sampling["kilobytes"]
    if few is not None:
        # The resident set moves by a few pages from one call to the next.
        yield Ratio(f"peak memory, {draws}", many, few, 1.01, unit="kB")
