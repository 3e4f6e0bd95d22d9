"""What the comparisons share: running ccopt, one method's answer, and Markdown tables."""

import json
import subprocess
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Json = dict[str, Any]


@dataclass(frozen=True)
class Effort:
    """Sizes and limits of one run of the comparison."""

    repeats: int
    assets: int
    many_assets: int
    scenarios: int
    integer_scenarios: int
    integer_seconds: float
    buses: int
    joint_rows: int
    relative_error: float
    draws: int
    towns: int
    hours: int


FULL = Effort(5, 200, 1000, 5000, 2000, 20.0, 1354, 50, 0.01, 100_000, 1000, 8760)
QUICK = Effort(1, 30, 100, 300, 200, 1.0, 60, 6, 0.1, 5000, 50, 500)


@dataclass(frozen=True)
class Answer:
    """What a method returned, with the risk of its point recomputed here."""

    method: str
    seconds: float
    objective: float
    true_risk: float


@dataclass(frozen=True)
class Ratio:
    """Two measurements from one run, and the target for the first over the second."""

    work: str
    numerator: float
    denominator: float
    target: float
    at_least: bool = False
    unit: str = "s"

    def cells(self) -> list[str]:
        value = self.numerator / self.denominator
        met = value >= self.target if self.at_least else value <= self.target
        sides = [
            duration(side) if self.unit == "s" else f"{side:,.0f} {self.unit}"
            for side in (self.numerator, self.denominator)
        ]
        target = f"{'≥' if self.at_least else '≤'} {self.target:g}"
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
        return [self.work, " / ".join(sides), shown, target, "yes" if met else "**no**"]


@dataclass(frozen=True)
class Ccopt:
    """The ccopt and measure binaries, run on model files that are kept in `folder`."""

    binary: Path
    timer: Path
    folder: Path

    def solve(self, name: str, model: Json) -> Json:
        """The result of a solve, with the median `seconds` of repeats in one process."""
        result = self._run("solve", name, model)
        if result["status"] != "optimal":
            raise RuntimeError(f"ccopt ended {name} as {result['status']}")
        return result | {"seconds": self.measure("files", self.save(name, model))["seconds"][0]}

    def frontier(self, name: str, model: Json, risks: Sequence[float]) -> list[float]:
        """The optimal objective at each risk."""
        result = self._run("sweep", name, model, "--risks", ",".join(map(str, risks)))
        return [point["objective"] for point in result["points"]]

    def measure(self, *words: object) -> Json:
        """The figures of one command of benches/measure.rs."""
        return _output(self.timer, *words)

    def save(self, name: str, model: Json) -> Path:
        path = self.folder / f"{name}.json"
        path.write_text(json.dumps(model))
        return path

    def _run(self, command: str, name: str, model: Json, *flags: str) -> Json:
        return _output(self.binary, command, self.save(name, model), "--json", *flags)


def _output(*words: object) -> Json:
    run = subprocess.run(list(map(str, words)), stdout=subprocess.PIPE, check=True)
    result: Json = json.loads(run.stdout)
    return result


def duration(seconds: float) -> str:
    if seconds >= 0.9995:
        return f"{seconds:.3g} s"
    return f"{seconds * 1e3:.3g} ms" if seconds >= 0.9995e-3 else f"{seconds * 1e6:.3g} µs"


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def answers_table(title: str, allowed: float, answers: Iterable[Answer]) -> str:
    rows = (
        [
            answer.method,
            duration(answer.seconds),
            f"{answer.objective:.6g}",
            f"{answer.true_risk:.3g}",
            f"{answer.true_risk / allowed:.3g}",
        ]
        for answer in answers
    )
    return table(title, ["method", "time", "objective", "true risk", "true / allowed"], rows)
