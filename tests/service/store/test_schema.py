import sys
from contextlib import ExitStack, closing
from subprocess import PIPE, Popen

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from service.refusals import CannotStart
from service.settings import load_settings
from service.startup import check_database
from service.store.database import Database
from service.store.schema import migrate, schema_fault
from service.store.tables import metadata
from tests.harness.fixtures import on_both_databases

pytestmark = on_both_databases


def test_the_migrations_build_exactly_the_tables_that_the_code_uses(database):
    with database.read() as connection:
        context = MigrationContext.configure(connection, opts={"compare_server_default": True})
        assert compare_metadata(context, metadata) == []


def test_several_processes_may_migrate_at_once(empty_database_url):
    url = load_settings(database_url=empty_database_url).database_url
    # Each says when it has loaded, and then waits for its input to close.
    script = "import sys; from service.store.schema import migrate; print(flush=True); sys.stdin.read()"
    script += "; migrate(sys.argv[1])"
    with ExitStack() as stack:
        runs = [
            stack.enter_context(Popen([sys.executable, "-c", script, url], stdin=PIPE, stdout=PIPE)) for _ in range(2)
        ]
        for run in runs:
            run.stdout.readline()
        for run in runs:
            run.stdin.close()
        assert [run.wait() for run in runs] == [0, 0]
    with closing(Database(url, 30)) as database:
        assert schema_fault(database) is None


def test_a_part_refuses_a_database_that_was_not_migrated(empty_database_url):
    with pytest.raises(CannotStart, match="run `seriatim migrate`"):
        check_database(load_settings(database_url=empty_database_url))


def test_a_database_from_a_later_version_is_left_alone(database, database_url):
    with database.write() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    settings = load_settings(database_url=database_url)
    with pytest.raises(CannotStart, match="later version"):
        migrate(settings.database_url)
    with pytest.raises(CannotStart, match="later version"):
        check_database(settings)
