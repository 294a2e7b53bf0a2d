"""The sweep's plots."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator
from sweep import CLOSE, SPREAD, THREADS, UNBOUND, WORKLOADS, Point

COLOURS = {UNBOUND: "#56B4E9", CLOSE: "#0072B2", SPREAD: "#009E73", THREADS: "#CC79A7"}
RIVALS = (("fftw", "FFTW", "#D55E00", "s"), ("memory_limit", "memory limit", "black", "_"))


def best_by_threads(points: list[Point], field: str) -> dict[int, float]:
    counts = sorted({p.threads for p in points})
    return {n: max(getattr(p, field) for p in points if p.threads == n) for n in counts}


def draw(points: list[Point], title: str, path: Path) -> None:
    """One panel per workload. Rivals are shown at their best binding."""
    figure = Figure(figsize=(12, 4.4), layout="constrained")
    legend: dict[str, Line2D] = {}
    for axes, workload in zip(figure.subplots(1, len(WORKLOADS)), WORKLOADS, strict=True):
        own = [p for p in points if p.workload == workload]
        best = best_by_threads(own, "swdft")
        first = min(best)
        ideal = [best[first] * n / first for n in best]
        axes.plot(list(best), ideal, ":", color="grey", label="linear (a model)")
        for binding, colour in COLOURS.items():
            if rates := best_by_threads([p for p in own if p.binding == binding], "swdft"):
                label = f"swdft: {binding}"
                axes.plot(list(rates), list(rates.values()), "o-", color=colour, label=label)
        for field, label, colour, marker in RIVALS:
            if any((rates := best_by_threads(own, field)).values()):
                axes.plot(list(rates), list(rates.values()), f"{marker}--", c=colour, label=label)
        axes.set_xscale("log", base=2)
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7), numticks=99))
        axes.minorticks_off()
        axes.set_xticks(list(best), [str(n) for n in best])
        axes.yaxis.set_major_formatter("{x:g}")
        axes.set(title=workload, xlabel="threads", ylabel="billion coefficients/s")
        axes.grid(alpha=0.3)
        legend |= {str(line.get_label()): line for line in axes.get_lines()}
    figure.suptitle(title)
    last = figure.axes[-1]
    last.legend(legend.values(), legend.keys(), loc="center left", bbox_to_anchor=(1, 0.5))
    figure.savefig(path, dpi=100)
