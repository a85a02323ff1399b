"""The tables that depend on the seed alone: Brown's, with his figures beside ours, and those that need the optimum."""

from collections.abc import Sequence
from statistics import fmean, median, stdev

from seriatim.study import published
from seriatim.study.design import CORRELATIONS, NEGATIVE, POSITIVE, UTILITIES
from seriatim.study.layout import LABELS, present, section, select
from seriatim.study.trial import BASELINES, BLIND, BOUNDS, RIVALS, Trial


def tables(trials: Sequence[Trial]) -> str:
    return "\n".join(
        [
            _checks(trials),
            *(_performance(trials, correlation) for correlation in CORRELATIONS),
            _frequencies(trials),
            _methods(trials),
            _bounds(trials),
            _ignoring_correlation(trials),
        ]
    )


def _checks(trials: Sequence[Trial]) -> str:
    counts = {
        "Run": len(trials),
        "Proved optimal": sum(trial.proved for trial in trials),
        "With a method above the optimum": sum(trial.is_beaten for trial in trials),
        "With a bound below the optimum": sum(trial.has_false_bound for trial in trials),
        "With a skipped or insolvent method": sum(None in map(trial.values.get, RIVALS) for trial in trials),
    }
    return section("Checks", "", ["Solves", "Count"], [[name, f"{count:,}"] for name, count in counts.items()], words=1)


def _performance(trials: Sequence[Trial], correlation: str) -> str:
    rows = []
    for utility in UTILITIES:
        chosen = select(trials, correlation, utility)
        for method in (*BASELINES, "heuristic"):
            matching = fmean(trial.matches(method, trial.browns_reference(method)) for trial in chosen)
            scores = [trial.performance(method, trial.browns_reference(method)) for trial in chosen]
            his = published.PERFORMANCE[correlation, utility, method]
            rows.append(
                [
                    utility.capitalize(),
                    LABELS[method],
                    f"{100 * matching:.2f} ({his.matching:.2f})",
                    f"{fmean(scores):.4f} ({his.average:.4f})",
                    f"{min(scores):.2f} (0.00)",
                    f"{max(scores):.2f} (1.00)",
                    f"{stdev(scores):.2f} ({his.deviation:.2f})",
                ]
            )
    return section(
        f"Table {published.TABLE_NUMBER[correlation]}: utility performance, {correlation} correlation",
        "UTIL is Brown's heuristic. TRAD, EV and CME are measured against UTIL, and UTIL against the tighter bound. "
        "His figures are in brackets.",
        ["Utility", "Method", "Matching, %", "Average", "Minimum", "Maximum", "Std. dev."],
        rows,
        words=2,
    )


def _frequencies(trials: Sequence[Trial]) -> str:
    rows = []
    for correlation in CORRELATIONS:
        # The efficient sets do not depend on the utility.
        problems = select(trials, correlation, UTILITIES[0])
        sizes = [trial.largest_set for trial in problems]
        ours = f"{sum(trial.clustered for trial in problems)} of {len(problems)}"
        his = f"{published.CLUSTERED[correlation]} of {published.PROBLEMS_OF_EACH_SIGN}"
        rows.append(["Clustering was needed", f"{correlation} correlation", ours, his])
        rows.append(
            ["Largest set: median, maximum", f"{correlation} correlation", f"{median(sizes):g}, {max(sizes)}", "-"]
        )
        beaten = fmean(trial.baseline_beats_heuristic for trial in select(trials, correlation))
        rows.append(["TRAD, EV or CME beat UTIL", f"{correlation} correlation", f"{beaten:.1%}", "-"])
    rows.sort(key=lambda row: row[0])
    for utility, percent in published.PERCENT_INDEPENDENT_TIGHTER.items():
        share = fmean(trial.independent_is_tighter for trial in select(trials, POSITIVE, utility))
        rows.append(["The independent bound was tighter", f"positive, {utility}", f"{share:.1%}", f"{percent}%"])
    for utility, percent in published.PERCENT_VARIANCE_BOUND_ZERO.items():
        share = fmean(trial.variance_bound_is_zero for trial in select(trials, NEGATIVE, utility))
        rows.append(["The variance bound was zero", f"negative, {utility}", f"{share:.1%}", f"{percent}%"])
    return section(
        "The heuristic's sets and the choice of bound", "", ["Measure", "Problems", "Ours", "Brown"], rows, words=2
    )


def _spread(fractions: Sequence[float]) -> list[str]:
    return [f"{100 * summary(fractions):.4f}" if fractions else "-" for summary in (fmean, median, max)]


def _methods(trials: Sequence[Trial]) -> str:
    rows = []
    for correlation in CORRELATIONS:
        chosen = select(trials, correlation)
        for method in RIVALS:
            rows.append(
                [
                    correlation.capitalize(),
                    LABELS[method],
                    f"{100 * fmean(trial.matches(method, trial.optimum) for trial in chosen):.1f}",
                    f"{fmean(trial.performance(method, trial.optimum) for trial in chosen):.4f}",
                    *_spread(present(trial.loss(method) for trial in chosen)),
                ]
            )
    return section(
        "Each method against the optimum",
        "All three utilities. Performance is Brown's measure with the optimum as its reference. A loss is in "
        "percent of the optimum's certainty equivalent.",
        ["Correlation", "Method", "Optimal, %", "Performance", "Mean loss", "Median", "Largest"],
        rows,
        words=2,
    )


def _bounds(trials: Sequence[Trial]) -> str:
    rows = []
    for correlation, bounds in ((POSITIVE, BOUNDS), (NEGATIVE, BOUNDS[:1])):
        chosen = select(trials, correlation)
        for bound in bounds:
            rows.append(
                [
                    correlation.capitalize(),
                    LABELS[bound],
                    f"{100 * fmean(trial.matches(bound, trial.optimum) for trial in chosen):.1f}",
                    f"{fmean(trial.optimums_performance(bound) for trial in chosen):.4f}",
                    *_spread(present(trial.slack(bound) for trial in chosen)),
                ]
            )
    return section(
        "Each bound against the optimum",
        "Ceiling is the utility performance that the optimum itself gets against the bound. Slack is the "
        "bound's height above the optimum, in percent.",
        ["Correlation", "Bound", "Exact, %", "Ceiling", "Mean slack", "Median", "Largest"],
        rows,
        words=2,
    )


def _ignoring_correlation(trials: Sequence[Trial]) -> str:
    rows = []
    for correlation in CORRELATIONS:
        for utility in UTILITIES:
            chosen = select(trials, correlation, utility)
            ratios = [trial.blind_std_ratio for trial in chosen]
            rows.append(
                [
                    correlation.capitalize(),
                    utility.capitalize(),
                    f"{100 * fmean(trial.matches(BLIND, trial.optimum) for trial in chosen):.1f}",
                    *_spread(present(trial.loss(BLIND) for trial in chosen)),
                    f"{fmean(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})",
                ]
            )
    return section(
        "What ignoring correlation costs",
        "The exact optimum for independent rewards, valued with the true correlations. Risk ratio is that plan's true "
        "deviation over the one that its planner believes: the mean, and the range.",
        ["Correlation", "Utility", "Optimal, %", "Mean loss", "Median", "Largest", "Risk ratio"],
        rows,
        words=2,
    )
