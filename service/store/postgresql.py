"""PostgreSQL connections on which neither end waits for ever for a frozen other."""

import math
import time
from collections.abc import Generator
from typing import Any

import psycopg

_LONGEST_CONNECT = 3


class _ImpatientConnection(psycopg.Connection[Any]):
    """The kernel keeps acknowledging packets for a frozen server, so no TCP timeout would ever fire."""

    patience = math.inf

    def wait(self, gen: Any, *arguments: Any, **keywords: Any) -> Any:
        return super().wait(self._until_silent(gen), *arguments, **keywords)

    def _until_silent(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        heard_at = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.patience:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"the server was silent for {self.patience:g} s")
                wanted = steps.send(ready)
        except StopIteration as stop:
            return stop.value


def connect(timeout: float, *arguments: Any, **keywords: Any) -> psycopg.Connection[Any]:
    keywords.setdefault("connect_timeout", min(math.ceil(timeout), _LONGEST_CONNECT))
    connection = _ImpatientConnection.connect(*arguments, **keywords)
    connection.patience = timeout
    # The second frees the locks of a client that froze in mid-transaction.
    for setting in ("statement_timeout", "idle_in_transaction_session_timeout"):
        connection.execute("SELECT set_config(%s, %s, false)", (setting, str(math.ceil(timeout * 1000))))
    # After a flood of jobs the statistics are stale, and a bitmap scan would read and sort them all for one page.
    connection.execute("SET enable_bitmapscan = off")
    connection.commit()
    return connection
