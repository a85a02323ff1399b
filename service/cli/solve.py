"""`seriatim solve`: from a file to a plan, with no server."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from service.cli.output import output_flags, refuse_to_overwrite, show_result
from service.cli.progress import progress_bar
from service.cli.settings_flags import settings_flags


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@output_flags
@settings_flags
def solve(file: Path, as_json: bool, reports: Sequence[Path], settings: Mapping[str, str]) -> None:
    """Solve a problem here, with no server.

    FILE is JSON, YAML, CSV, TSV, XLSX, XLS or ODS. Exits with 0 if it is solved, 2 if the input has a fault, and 1
    for anything else.
    """
    import seriatim
    from seriatim.limits import DEFAULT_LIMITS

    refuse_to_overwrite(file, reports)
    problem = seriatim.load(file, limits=DEFAULT_LIMITS, **settings)
    with progress_bar("Solving") as progress:
        result = seriatim.solve(problem, progress=progress)
    show_result(problem.document, result, as_json=as_json, reports=reports)
