"""Fixtures for tests/service and tests/worker."""

import os
from contextlib import ExitStack, closing
from unittest import mock

import pytest

from service.settings import load_settings, sqlite_url
from service.store.database import Database
from service.store.schema import migrate
from tests.harness.backends import running_broker, running_postgresql
from tests.harness.parts import api_in_process
from tests.harness.processes import clean_environment

on_both_databases = pytest.mark.parametrize("dialect", ["sqlite", "postgresql"])


@pytest.fixture(autouse=True)
def process_state_kept_apart(monkeypatch):
    """No settings come in from the developer's shell, and none that a command makes, or its logging, get out."""
    with mock.patch.dict(os.environ, clean_environment(), clear=True):
        monkeypatch.setattr("service.logs.configure_logging", lambda _: None)
        yield


@pytest.fixture(scope="session")
def postgresql():
    with running_postgresql() as server:
        yield server


@pytest.fixture(scope="session")
def shared_broker():
    with running_broker() as broker:
        yield broker


@pytest.fixture
def broker(shared_broker):
    """Empty. A test may pause or kill it."""
    with shared_broker.client() as client:
        client.flushall()
    yield shared_broker
    shared_broker.revive()


@pytest.fixture
def dialect():
    return "sqlite"


@pytest.fixture
def empty_database_url(request, dialect, tmp_path):
    if dialect == "sqlite":
        yield sqlite_url(tmp_path / "jobs.db")
        return
    server = request.getfixturevalue("postgresql")
    name = server.new_database()
    yield server.url(name)
    server.revive()
    server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def database_url(empty_database_url):
    """As an operator would write it."""
    migrate(load_settings(database_url=empty_database_url).database_url)
    return empty_database_url


@pytest.fixture
def database(database_url):
    with closing(Database(load_settings(database_url=database_url).database_url, timeout=30)) as database:
        yield database


@pytest.fixture
def api_with(database_url, broker):
    """Makes a caller of the real application, in this process, under the given settings."""
    with ExitStack() as stack:

        def make(key=None, **settings):
            return stack.enter_context(
                api_in_process(key, database_url=database_url, broker_url=broker.url, **settings)
            )

        yield make


@pytest.fixture
def api(api_with):
    return api_with()
