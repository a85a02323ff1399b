"""`seriatim study`: Brown's computational study, with proved optima beside his methods."""

import tempfile
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from pathlib import Path

import click

from service.cli.progress import progress_bar


@click.command()
@click.option(
    "--replications",
    type=click.IntRange(1, 1_000),
    default=5,
    show_default=True,
    help="Each adds 128 problems, solved for three utilities.",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="The same seed, the same tables.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="study-results",
    show_default=True,
    help="The folder for tables, CSV and plots. An earlier study's files there are replaced.",
)
@click.option("--workers", type=click.IntRange(1), help="Processes to use.  [default: one for each core]")
def study(replications: int, seed: int, out: Path, workers: int | None) -> None:
    """Rerun Brown's 1992 study, against proved optima.

    Exits with 1 if a solve is not proved optimal, a method beats the optimum or a bound falls below it.
    """
    from seriatim.study.design import cases
    from seriatim.study.files import CPU_TABLES, FAILED, TABLES, files
    from seriatim.study.running import run_cases

    with _writing_to(out):
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    try:
        with progress_bar("Solving") as progress:
            trials = run_cases(cases(replications, seed), workers, progress)
    except BrokenExecutor:
        raise click.ClickException("a worker process was killed; if memory is short, give fewer --workers") from None

    contents = dict(files(trials))
    click.echo(b"\n".join([contents[TABLES], contents[CPU_TABLES]]).decode(), nl=False)
    with _writing_to(out):
        (out / FAILED).unlink(missing_ok=True)
        for name, content in contents.items():
            (out / name).write_bytes(content)
    click.echo(f"\nWrote {', '.join(contents)} to {out}", err=True)
    if FAILED in contents:
        raise click.ClickException(
            f"some solves failed the checks, which is a bug; their problems are in {out / FAILED}"
        )


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"cannot write to {str(folder)!r}: {error.strerror}; choose another folder"
        raise click.BadParameter(message, param_hint="--out") from error
