"""The one Celery task, as a process of the pool runs it."""

import os
import socket

from service.broker import Broker
from service.logs import log
from service.settings import Settings
from service.store.database import Database, DatabaseUnavailable
from service.store.leases import claim_next
from worker.attempt import Attempt
from worker.slots import Slots


def process_name() -> str:
    return f"{os.getpid()}@{socket.gethostname()}"


class PoolProcess:
    """One process of the pool. It is made after the fork, so it shares no connection with another."""

    def __init__(self, settings: Settings, slots: Slots, slot: int) -> None:
        self._settings, self._slots, self._slot = settings, slots, slot
        self._database = Database(settings.database_url, settings.database_timeout)
        self._broker = Broker(settings.broker_url)
        self._batches_first = False
        slots.free(self._slot)

    def run_queued_jobs(self) -> None:
        """A message says only that there may be work. The database says which, so no message is worth losing."""
        settings, name = self._settings, process_name()
        while not self._slots.draining:
            try:
                claim = claim_next(self._database, name, settings.lease_seconds, batches_first=self._batches_first)
            except DatabaseUnavailable as error:
                log.warning("database unavailable", cause=error.cause)
                return
            if claim is None:
                return
            # Taking turns, so that neither a large batch nor a stream of single jobs holds up the other.
            self._batches_first = claim.batch_id is None
            with self._slots.busy(self._slot):
                Attempt(claim, settings, self._database, self._broker, self._slots).run()
