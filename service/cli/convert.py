"""`seriatim convert`: show how a file was understood."""

import json
from pathlib import Path

import click

from seriatim.phrases import one_line
from seriatim.readers import read_file
from service.cli.settings_flags import settings_flags


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@settings_flags
def convert(file: Path, settings: dict[str, str]) -> None:
    """Check a table or problem file, and print it as JSON, as it was understood."""
    reading = read_file(file, settings=settings)
    for warning in reading.warnings:
        click.echo(f"Warning: {one_line(warning)}", err=True)
    click.echo(json.dumps(reading.document, indent=2))
