"""Connections, transactions and the clock, the same on both databases."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, Double, Engine, create_engine, event, exc, make_url
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.sql.expression import FunctionElement

from service.refusals import Unavailable


class _Now(FunctionElement[float]):
    type = Double()
    inherit_cache = True


@compiles(_Now, "sqlite")
def _sqlite_now(*_: Any, **__: Any) -> str:
    return "((julianday('now') - 2440587.5) * 86400.0)"


@compiles(_Now, "postgresql")
def _postgresql_now(*_: Any, **__: Any) -> str:
    return "date_part('epoch', statement_timestamp())"


NOW = _Now()
"""Seconds since 1970 on the database's clock: the only one that every machine shares."""


class DatabaseUnavailable(Unavailable):
    """`cause` is for the operator. It may name hosts and files, so callers are not shown it."""

    def __init__(self, cause: str) -> None:
        super().__init__("the database is unreachable, busy or full; try again")
        self.cause = cause


class Database:
    """Connects on first use, so make one after a fork, never before."""

    def __init__(self, url: str, timeout: float) -> None:
        self.is_sqlite = make_url(url).get_backend_name() == "sqlite"
        self.engine = _sqlite_engine(url, timeout) if self.is_sqlite else _postgresql_engine(url, timeout)
        self._timeout = timeout
        self._sqlite_writer = threading.Lock()

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except (exc.IntegrityError, exc.DataError):
            raise
        except (exc.DBAPIError, exc.TimeoutError) as error:
            raise DatabaseUnavailable(" ".join(str(getattr(error, "orig", error)).split())) from error

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """A transaction, committed if the block ends without an error."""
        with self._turn_to_write(), self.read() as connection, connection.begin():
            if self.is_sqlite:
                # A transaction that takes the lock only at its first write fails at once if another got in between.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        # SQLite's own waiting is by sleep and retry, under which some of many threads would starve.
        if self.is_sqlite and not self._sqlite_writer.acquire(timeout=self._timeout):
            raise DatabaseUnavailable("database is locked")
        try:
            yield
        finally:
            if self.is_sqlite:
                self._sqlite_writer.release()


def _sqlite_engine(url: str, timeout: float) -> Engine:
    engine = create_engine(
        url, connect_args={"timeout": timeout, "isolation_level": None}, pool_timeout=timeout, hide_parameters=True
    )

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: Any) -> None:
        # FULL: a 202 holds across a power cut too.
        connection.executescript("PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON; PRAGMA journal_size_limit=67108864")

    return engine


def _postgresql_engine(url: str, timeout: float) -> Engine:
    from service.store.postgresql import connect

    engine = create_engine(url, pool_pre_ping=True, pool_timeout=timeout, max_overflow=5, hide_parameters=True)

    @event.listens_for(engine, "do_connect")
    def connect_with_timeouts(_: Any, __: Any, arguments: Any, keywords: Any) -> Any:
        return connect(timeout, *arguments, **keywords)

    return engine
