"""The tables of CPU time. They differ from run to run, so they are kept apart from the others."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from seriatim.study import published
from seriatim.study.anova import Effect, main_effects
from seriatim.study.design import CORRELATIONS, FACTORS, HIGH
from seriatim.study.layout import LABELS, section, select
from seriatim.study.trial import TIMED, Trial


def timing_tables(trials: Sequence[Trial]) -> str:
    return "\n".join([_times(trials), _analysis_of_variance(trials)])


def heuristic_effects(trials: Sequence[Trial]) -> dict[str, Effect]:
    """One observation for each problem: its three solves share the same sets, and are not replicates."""
    by_problem = defaultdict(list)
    for trial in trials:
        by_problem[trial.case.name].append(trial)
    problems = list(by_problem.values())
    return main_effects(
        {factor: [solves[0].case.levels[factor] == HIGH for solves in problems] for factor in FACTORS},
        [fmean(trial.cpu_seconds["heuristic"] for trial in solves) for solves in problems],
    )


def _times(trials: Sequence[Trial]) -> str:
    rows = []
    for method in TIMED:
        milliseconds = [1_000 * trial.cpu_seconds[method] for trial in trials]
        his = published.CPU_SECONDS.get(method, "-")
        rows.append([LABELS[method], f"{fmean(milliseconds):.2f}", f"{max(milliseconds):.2f}", str(his)])
    return section(
        "CPU time",
        "Process CPU time of one solve with that method alone. Unlike the other tables, these vary from run to run.",
        ["Method", "Mean, ms", "Longest, ms", "Brown's mean, s"],
        rows,
        words=1,
    )


def _analysis_of_variance(trials: Sequence[Trial]) -> str:
    rows = [
        [
            correlation.capitalize(),
            factor.replace("_", " ").capitalize(),
            f"{1_000 * effect.change:+.2f}",
            f"{100 * effect.share:.1f}",
            f"{effect.f_ratio:.1f}",
            "<0.001" if effect.p_value < 0.001 else f"{effect.p_value:.3f}",
            f"{_yes(effect.p_value < published.SIGNIFICANCE_LEVEL)} ({_yes(factor in published.SIGNIFICANT_FACTORS)})",
        ]
        for correlation in CORRELATIONS
        for factor, effect in heuristic_effects(select(trials, correlation)).items()
    ]
    return section(
        "Analysis of variance of UTIL's CPU time",
        "An effect is the change from the low level to the high, and a share is of the total sum of squares. "
        f"The level of significance is {published.SIGNIFICANCE_LEVEL:.2f}, and Brown's verdict is in brackets.",
        ["Correlation", "Factor", "Effect, ms", "Share, %", "F", "p", "Significant"],
        rows,
        words=2,
    )


def _yes(truth: bool) -> str:
    return "yes" if truth else "no"
