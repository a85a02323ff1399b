"""`seriatim migrate`."""

from pathlib import Path

import click

from seriatim.phrases import one_line
from service.cli import service_flags


@click.command()
@service_flags.data_dir
def migrate(data_dir: Path | None) -> None:
    """Create the database's tables, or bring them up to this version."""
    from sqlalchemy import make_url

    from service.processes.data_folder import local_settings, make_folder
    from service.store import schema

    settings, folder = local_settings(data_dir)
    if folder:
        make_folder(folder)
    schema.migrate(settings.database_url)
    click.echo(f"{one_line(str(folder or make_url(settings.database_url)))} is up to date.")
