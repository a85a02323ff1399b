"""`make chaos`."""

import random
import tempfile
from pathlib import Path

import click

from tests.chaos.trial import run_trial


@click.command()
@click.option("--jobs", default=1_000, show_default=True)
@click.option("--rounds", default=5, show_default=True, help="Each deals every kind of fault once.")
@click.option("--workers", default=3, show_default=True)
@click.option("--seed", type=int, help="Fixes the problems and the order of faults.  [default: a new one]")
def main(jobs, rounds, workers, seed):
    seed = random.randrange(10**6) if seed is None else seed
    logs = Path(tempfile.mkdtemp(prefix="seriatim-chaos-"))
    click.echo(f"Seed {seed}. The logs are in {logs}")
    report = run_trial(logs, jobs=jobs, rounds=rounds, workers=workers, seed=seed, say=click.echo)
    click.echo(report)
    raise SystemExit(bool(report.violations))


main()
