"""Requests that wait for a job to end."""

import threading
import time
from collections.abc import Callable

from service.broker import Broker

# The broker's notice only saves time; looking this often is what makes waiting right without it.
_LOOK_EVERY = 0.5


class WaitingRoom:
    """A waiter holds a thread but no database connection, and the server has more threads than there are seats."""

    def __init__(self, broker: Broker, seats: int) -> None:
        self.serving: Callable[[], bool] = lambda: True
        self._open = True
        self._seats = threading.Semaphore(seats)
        self._waiters: dict[threading.Event, str] = {}
        self._listener = threading.Thread(target=self._listen, args=(broker,), name="finished-jobs", daemon=True)
        self._listener.start()

    def close(self) -> None:
        self._open = False

    def wait(self, subject_id: str, seconds: float, done: Callable[[], bool]) -> None:
        """Return once `done()`, after `seconds`, or when the server stops; at once if no seat is free."""
        if seconds <= 0 or not self._seats.acquire(blocking=False):
            return
        deadline, nudge = time.monotonic() + seconds, threading.Event()
        self._waiters[nudge] = subject_id
        try:
            while not done() and self.serving() and (left := deadline - time.monotonic()) > 0:
                nudge.wait(min(left, _LOOK_EVERY))
                nudge.clear()
        finally:
            del self._waiters[nudge]
            self._seats.release()

    def _listen(self, broker: Broker) -> None:
        for finished_id in broker.finished_ids(lambda: self._open):
            for nudge, subject_id in self._waiters.copy().items():
                if subject_id == finished_id:
                    nudge.set()
