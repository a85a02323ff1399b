"""Notices a pool that is alive but has stopped taking messages, whatever the cause."""

import time

from service.broker import Broker
from service.logs import log
from service.settings import Settings
from worker.slots import Slots

# Long enough for a new pool to start on a loaded machine.
_LEAST_PATIENCE = 5.0


class Watchdog:
    """It acts only while no job is running here, so a false alarm costs nothing."""

    def __init__(self, settings: Settings, broker: Broker, slots: Slots) -> None:
        self._broker, self._slots = broker, slots
        self._patience = max(settings.lease_seconds, _LEAST_PATIENCE)
        self._unread_since: float | None = None

    def look(self) -> None:
        if not self._broker.unread_messages():
            self._unread_since = None
        elif self._unread_since is None:
            self._unread_since = time.monotonic()
        elif time.monotonic() - self._unread_since > self._patience and self._slots.all_free_for(self._patience):
            log.error("pool is stuck")
            self._slots.report_stuck()
            self._unread_since = None
