"""The study as CSV, a row for each problem and utility."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from seriatim.study.trial import BASELINES, BOUNDS, RIVALS, Trial


def problems_csv(trials: Iterable[Trial]) -> str:
    return _csv([_place(trial) | _inputs(trial) | _findings(trial) for trial in trials])


def cpu_times_csv(trials: Iterable[Trial]) -> str:
    return _csv(
        [
            _place(trial) | {f"{method}_seconds": f"{seconds:.6f}" for method, seconds in trial.cpu_seconds.items()}
            for trial in trials
        ]
    )


def _place(trial: Trial) -> dict[str, Any]:
    case = trial.case
    return {
        "seed": case.seed,
        "correlation": case.correlation,
        "replication": case.replication,
        "cell": case.cell,
        "utility": trial.utility["type"],
        **{f"{factor}_level": level for factor, level in case.levels.items()},
    }


def _inputs(trial: Trial) -> dict[str, Any]:
    drawn = trial.drawn
    return {
        "discount_rate": drawn.discount_rate,
        "horizon": drawn.horizon,
        "asset_types": len(drawn.options),
        "longest_life": max(map(len, drawn.options)),
        "difference": drawn.difference,
        "risk_aversion": drawn.risk_aversion,
    }


def _findings(trial: Trial) -> dict[str, Any]:
    row: dict[str, Any] = {"proved_optimal": trial.proved, "optimum": trial.optimum}
    for method in RIVALS:
        row |= {method: trial.values[method], f"{method}_loss": trial.loss(method)}
    for bound in BOUNDS:
        row |= {f"{bound}_bound": trial.values[bound], f"{bound}_slack": trial.slack(bound)}
    for method in (*BASELINES, "heuristic"):
        row[f"{method}_matching"] = trial.matches(method, trial.browns_reference(method))
        row[f"{method}_performance"] = trial.performance(method, trial.browns_reference(method))
    return row | {
        "clustered": trial.clustered,
        "largest_set": trial.largest_set,
        "variance_bound_is_zero": trial.variance_bound_is_zero,
        "risk_ratio": trial.blind_std_ratio,
    }


def _csv(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows({key: int(cell) if isinstance(cell, bool) else cell for key, cell in row.items()} for row in rows)
    return text.getvalue()
