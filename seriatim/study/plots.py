"""The study's three plots, each with a panel for each sign of correlation."""

import io
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import NullLocator, PercentFormatter

from seriatim.reports import palette
from seriatim.reports.charts.canvas import house_style
from seriatim.study import published
from seriatim.study.design import CORRELATIONS, UTILITIES
from seriatim.study.layout import LABELS, present, select
from seriatim.study.trial import BASELINES, BLIND, Trial

# Dashes as well as colours, because several curves nearly coincide.
_LINES = {
    "heuristic": (palette.BLUE, "-"),
    "cme": (palette.GREEN, "-"),
    BLIND: (palette.INK, ":"),
    "ev": (palette.ORANGE, "-"),
    "trad": (palette.VERMILION, "--"),
    "random": (palette.GREY, "-."),
    "independent": (palette.PURPLE, "--"),
    "min_variance": (palette.ORANGE, "-"),
}
_DECADES = range(-4, 2)
_THRESHOLDS = np.logspace(_DECADES[0], _DECADES[-1] + 0.3, 300)


def plots(trials: Sequence[Trial]) -> Iterator[tuple[str, bytes]]:
    """Each plot's file name and PNG."""
    yield "performance.png", _draw(trials, _performance, "Average utility performance, ours and Brown's", height=7)
    yield "losses.png", _draw(trials, _losses, "How often each method loses more than a given amount")
    yield "bounds.png", _draw(trials, _bounds, "How far Brown's heuristic and his bounds are from the optimum")


def _draw(
    trials: Sequence[Trial], panel: Callable[[Axes, Sequence[Trial]], None], title: str, height: float = 5.8
) -> bytes:
    with house_style():
        figure = Figure(figsize=(12, height), layout=ConstrainedLayoutEngine(w_pad=0.16, h_pad=0.12))
        panels = figure.subplots(1, len(CORRELATIONS), sharey=True, gridspec_kw={"wspace": 0.03})
        for axes, correlation in zip(panels, CORRELATIONS, strict=True):
            panel(axes, select(trials, correlation))
            axes.set_title(f"{correlation.capitalize()} correlation", loc="left", size="medium", pad=10)
            axes.tick_params(axis="x", pad=7)
            axes.label_outer()
        figure.suptitle(title, x=0.014, ha="left", weight="bold")
        handles, labels = panels[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
        image = io.BytesIO()
        figure.savefig(image, format="png", dpi=110, facecolor="white", metadata={"Software": None})
    return image.getvalue()


def _performance(axes: Axes, trials: Sequence[Trial]) -> None:
    correlation = trials[0].case.correlation
    places, labels, ours, his = [], [], [], []
    for group, method in enumerate((*BASELINES, "heuristic")):
        for row, utility in enumerate(UTILITIES):
            chosen = select(trials, correlation, utility)
            places.append(-group * (len(UTILITIES) + 0.7) - row)
            labels.append(f"{LABELS[method]} against {'the bound' if method == 'heuristic' else 'UTIL'}, {utility}")
            ours.append(fmean(trial.performance(method, trial.browns_reference(method)) for trial in chosen))
            his.append(published.PERFORMANCE[correlation, utility, method].average)
    axes.hlines(places, ours, his, color=palette.GREY, linewidth=1)
    axes.plot(his, places, "D", color=palette.ORANGE, markerfacecolor="white", markeredgewidth=2, ms=8, label="Brown")
    axes.plot(ours, places, "o", color=palette.BLUE, ms=8, label="Ours")
    axes.set_yticks(places, labels)
    axes.set(xlim=(0, 1), xlabel="0: best random plan; 1: the reference")
    axes.grid(axis="x")


def _losses(axes: Axes, trials: Sequence[Trial]) -> None:
    for method in ("heuristic", "cme", BLIND, "ev", "trad", "random"):
        _exceedance(axes, present(trial.loss(method) for trial in trials), method, LABELS[method])
    _exceedance_axes(axes, "Loss against the optimum", "Solves that lose more")


def _bounds(axes: Axes, trials: Sequence[Trial]) -> None:
    _exceedance(axes, present(trial.loss("heuristic") for trial in trials), "heuristic", "UTIL's loss")
    for bound in ("independent", "min_variance"):
        if slack := present(trial.slack(bound) for trial in trials):
            _exceedance(axes, slack, bound, f"{LABELS[bound]} bound's slack")
    _exceedance_axes(axes, "Distance from the optimum", "Solves that are farther from it")


def _exceedance(axes: Axes, fractions: Sequence[float], line: str, label: str) -> None:
    shares = (100 * np.array(fractions)[:, None] > _THRESHOLDS).sum(axis=0) / max(len(fractions), 1)
    # A curve ends where it reaches zero, so that it hides no other and shows its worst case.
    shares[np.count_nonzero(shares) + 1 :] = np.nan
    colour, dashes = _LINES[line]
    axes.plot(_THRESHOLDS, shares, color=colour, linestyle=dashes, linewidth=2.2, label=label, clip_on=False)


def _exceedance_axes(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set(xscale="log", xlim=(_THRESHOLDS[0], _THRESHOLDS[-1]), ylim=(0, 1), xlabel=x_label, ylabel=y_label)
    axes.set_xticks([10.0**decade for decade in _DECADES], [f"{10.0**decade:g}%" for decade in _DECADES])
    axes.xaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid()
