"""The plot of cost against true risk."""

from collections.abc import Sequence
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .common import Answer, Ccopt
from .ladder import Ladder

STYLES = {
    "ccopt": ("*", "#0072b2", 260),
    "normal": ("o", "#d55e00", 45),
    "safe ball": ("s", "#009e73", 45),
    "scenarios": ("^", "#e69f00", 130),
    "CVaR": ("D", "#cc79a7", 28),
    "integer": ("v", "#555555", 55),
}


def panel(axes: Axes, ladder: Ladder, answers: dict[str, Answer], ccopt: Ccopt) -> None:
    def cost(level: float) -> float:
        return float(100 * (ladder.mean.max() - level))

    answers = {name: answer for name, answer in answers.items() if name in STYLES}
    # An answer with next to no risk is drawn at the left edge.
    shown = {name: max(answer.true_risk, ladder.risk / 1e3) for name, answer in answers.items()}
    low, high = min(shown.values()) / 1.6, min(0.5, max(shown.values()) * 1.6)
    risks = np.geomspace(low, high, 15).tolist()
    levels = ccopt.frontier(ladder.name, ladder.model(), risks)
    axes.axvspan(ladder.risk, high, color="#d55e00", alpha=0.08, lw=0, label="more than allowed")
    axes.plot(
        risks, [cost(level) for level in levels], color="#0072b2", label="least possible cost"
    )
    for name, answer in answers.items():
        marker, colour, size = STYLES[name]
        point = (shown[name], cost(answer.objective))
        axes.scatter(*point, marker=marker, color=colour, s=size, label=name, zorder=3)
    axes.set(xscale="log", xlim=(low, high), xlabel="true risk of the answer")
    axes.set_title(f"{ladder.title}, risk {ladder.risk}", fontsize=11)
    axes.spines[["top", "right"]].set_visible(False)


def draw(path: Path, results: Sequence[tuple[Ladder, dict[str, Answer]]], ccopt: Ccopt) -> None:
    figure = Figure(figsize=(9.5, 4.2), layout="constrained")
    for index, (ladder, answers) in enumerate(results, start=1):
        panel(figure.add_subplot(1, len(results), index), ladder, answers, ccopt)
    first = figure.axes[0]
    first.set_ylabel("cost: points of return below the best mean")
    figure.legend(*first.get_legend_handles_labels(), loc="outside right center", frameon=False)
    with matplotlib.rc_context({"svg.hashsalt": "ccopt"}):
        figure.savefig(path, metadata={"Date": None})
