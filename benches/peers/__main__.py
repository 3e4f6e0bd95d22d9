"""Runs the comparison for `cargo xtask bench --peers`, and prints its tables in Markdown."""

import argparse
import os
import platform
import shutil
import sys
import time
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from . import ball, building, joint, plot, shortcuts, targets
from .common import FULL, QUICK, Ccopt, Effort, Ratio, answers_table, table
from .ladder import few_laplace, uniform_ladder

MARKER = "<!-- measured -->"


def machine() -> str:
    cpus = Path("/proc/cpuinfo")
    lines = cpus.read_text().splitlines() if cpus.exists() else []
    names = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    peers = ", ".join(
        f"{name} {version(name)}" for name in ("cvxpy", "clarabel", "highspy", "scipy", "numpy")
    )
    load = f" The load average was {os.getloadavg()[0]:.1f} at the start." if lines else ""
    return (
        f"Measured on {next(names, platform.machine())}, {os.cpu_count()} logical cores, "
        f"{platform.system()}, with Python {platform.python_version()}, {peers}.{load}\n"
    )


def sections(ccopt: Ccopt, effort: Effort, figure: Path) -> Iterator[str]:
    """The report, a piece at a time as each is measured."""
    yield machine()
    results = []
    for ladder in (uniform_ladder(effort.assets), few_laplace()):
        answers = shortcuts.compare(ladder, ccopt, effort)
        results.append((ladder, answers))
        title = f"{ladder.title}, risk {ladder.risk} (a higher objective is better)"
        yield answers_table(title, ladder.risk, answers.values())
    plot.draw(figure, results, ccopt)
    uniform, exact = results[0]

    stocks = joint.compare(effort.joint_rows, ccopt)
    title = (
        f"{effort.joint_rows} joint normal rows, risk {joint.RISK} (a lower objective is better)"
    )
    yield answers_table(title, joint.RISK, stocks.values())

    ours, plain = ball.compare(ccopt, effort.relative_error)
    yield ball.estimates_table(ours, plain)

    ratios = [
        *targets.solves(ccopt, effort, uniform.risk),
        *(
            Ratio(
                f"{exact[peer].method} / ccopt, {effort.assets} assets",
                exact[peer].seconds,
                exact["ccopt"].seconds,
                300,
                at_least=True,
            )
            for peer in ("scenarios", "scenarios, slower")
        ),
        Ratio(
            f"SciPy with SLSQP / ccopt, {effort.joint_rows} joint rows",
            stocks["SLSQP"].seconds,
            stocks["ccopt"].seconds,
            10,
            at_least=True,
        ),
        Ratio("NumPy / layercake, the 4-ball", plain.seconds, ours.seconds, 10, at_least=True),
        *targets.oracles(ccopt, effort),
        *building.transport(ccopt, effort),
        *building.horizon(ccopt, effort),
    ]
    header = ["work", "measured", "ratio", "target", "met"]
    yield table("Ratios", header, (ratio.cells() for ratio in ratios))


def record(docs: Path, report: str, figure: Path) -> None:
    """Puts the tables between the two markers of the performance page, and the plot beside it."""
    page = docs / "performance.md"
    before, _, after = page.read_text(encoding="utf-8").split(MARKER)
    page.write_text(f"{before}{MARKER}\n\n{report}\n{MARKER}{after}", encoding="utf-8")
    (docs / "figures").mkdir(exist_ok=True)
    shutil.copy(figure, docs / "figures")


def main() -> None:
    parser = argparse.ArgumentParser(prog="peers", description=__doc__)
    parser.add_argument("--ccopt", type=Path, required=True, help="the ccopt binary")
    parser.add_argument("--measure", type=Path, required=True, help="the measure binary")
    parser.add_argument("--output", type=Path, required=True, help="for models, tables and plot")
    parser.add_argument("--quick", action="store_true", help="small sizes, to see that all runs")
    parser.add_argument("--record", type=Path, help="the docs folder to update")
    options = parser.parse_args()
    effort, folder, started = QUICK if options.quick else FULL, options.output, time.perf_counter()
    folder.mkdir(parents=True, exist_ok=True)
    ccopt = Ccopt(options.ccopt, options.measure, folder)
    tables, figure = folder / "tables.md", folder / "cost_against_risk.svg"
    report = []
    for section in sections(ccopt, effort, figure):
        print(section, flush=True)
        report.append(section)
    tables.write_text("\n".join(report), encoding="utf-8")
    if options.record:
        record(options.record, "\n".join(report), figure)
    print(f"Wrote {tables} and {figure} in {time.perf_counter() - started:.0f} s", file=sys.stderr)


if __name__ == "__main__":
    main()
