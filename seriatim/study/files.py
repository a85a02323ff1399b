"""What a study leaves in its output folder."""

import json
from collections.abc import Iterator, Sequence

from seriatim.study.plots import plots
from seriatim.study.rows import cpu_times_csv, problems_csv
from seriatim.study.tables import tables
from seriatim.study.timing import timing_tables
from seriatim.study.trial import Trial

TABLES, CPU_TABLES, FAILED = "tables.md", "cpu-times.md", "failed.jsonl"


def files(trials: Sequence[Trial]) -> Iterator[tuple[str, bytes]]:
    """Each file's name and contents. Only those named cpu-times differ between two runs with one seed."""
    last = trials[-1].case
    command = f"`seriatim study --replications {last.replication} --seed {last.seed}`"
    yield TABLES, f"## Results of {command}\n\n{tables(trials)}".encode()
    yield "problems.csv", problems_csv(trials).encode()
    yield CPU_TABLES, f"## CPU times of {command}\n\n{timing_tables(trials)}".encode()
    yield "cpu-times.csv", cpu_times_csv(trials).encode()
    if failed := [trial.drawn.document(trial.utility["type"]) for trial in trials if not trial.is_sound]:
        yield FAILED, "".join(json.dumps(document) + "\n" for document in failed).encode()
    yield from plots(trials)
