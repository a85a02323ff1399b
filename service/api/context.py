"""What the requests of one API process share."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from flask import current_app

from service.api.waiting import WaitingRoom
from service.broker import Broker
from service.refusals import Unavailable
from service.settings import Settings
from service.store.database import Database

_LARGE_BODIES_AT_ONCE = 16
_HEAVY_AT_ONCE = 2
_WAIT_FOR_HEAVY_TURN = 30


class Context:
    def __init__(self, settings: Settings, *, exposed: bool) -> None:
        self.settings = settings
        self.database = Database(settings.database_url, settings.database_timeout)
        self.broker = Broker(settings.broker_url)
        self.waiting_room = WaitingRoom(self.broker, settings.max_waiting)
        # Only ever turns on: whatever then happens to the database, this process does not open up again.
        self.keys_required = exposed
        self.large_bodies = threading.Semaphore(_LARGE_BODIES_AT_ONCE)
        self._heavy = threading.Semaphore(_HEAVY_AT_ONCE)

    def close(self) -> None:
        self.waiting_room.close()
        self.broker.close()
        self.database.close()

    @contextmanager
    def heavy_work(self) -> Iterator[None]:
        """Hundreds of threads may be serving requests, and memory would not last if each read a large workbook."""
        if not self._heavy.acquire(timeout=_WAIT_FOR_HEAVY_TURN):
            raise Unavailable("too many large files are being read or written; try again", retry_after=5)
        try:
            yield
        finally:
            self._heavy.release()


def context() -> Context:
    shared: Context = current_app.extensions["seriatim"]
    return shared
