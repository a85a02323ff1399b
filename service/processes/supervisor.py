"""Keeps parts running until a signal says stop."""

import signal
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from service.logs import log
from service.refusals import CannotStart

_TICK = 0.05
_STEADY_AFTER = 10.0
_FIRST_PAUSE, _LONGEST_PAUSE = 0.1, 5.0
_FAILURES_TO_START = 3


class Part(Protocol):
    name: str

    def start(self) -> None: ...

    def exit_code(self) -> int | None: ...

    def ask_to_stop(self) -> None: ...

    def kill(self) -> None:
        """End it at once, with whatever it started. Harmless if it has ended."""


class StopSignals:
    """Counts SIGTERM, SIGINT and SIGHUP. A count, because a handler must not take the lock inside an Event."""

    def __init__(self) -> None:
        self.received = 0
        signal.signal(signal.SIGTERM, self._note)
        signal.signal(signal.SIGINT, self._note)
        if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # As it is under nohup.
            signal.signal(signal.SIGHUP, self._note)

    def wait(self, seconds: float) -> bool:
        """Sleep, and say whether to stop."""
        deadline = time.monotonic() + seconds
        while not self.received and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, 0.1))
        return self.received > 0

    def _note(self, *_: object) -> None:
        self.received += 1


@dataclass
class _Watched:
    part: Part
    started_at: float | None = None
    start_at: float = 0.0
    failures: int = 0


class Supervisor:
    """As a context manager, it leaves no part behind however the block ends."""

    def __init__(self, parts: Sequence[Part], signals: StopSignals) -> None:
        self._watched = [_Watched(part) for part in parts]
        self._signals = signals

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(self, *_: object) -> None:
        for watched in reversed(self._watched):
            watched.part.kill()

    def start_up(self, ready: Callable[[], bool]) -> bool:
        """Run until `ready()`. False if a signal came first. A part that keeps failing here will never work."""
        while not self._signals.received:
            self._tend()
            if broken := [watched.part.name for watched in self._watched if watched.failures >= _FAILURES_TO_START]:
                raise CannotStart(f"the {broken[0]} keeps exiting; its messages are above")
            if ready():
                return True
            self._signals.wait(2 * _TICK)
        return False

    def run(self, each_round: Callable[[], None] = lambda: None) -> None:
        while not self._signals.received:
            each_round()
            self._tend()
            self._signals.wait(4 * _TICK)

    def drain(self, parts: Sequence[Part], seconds: float) -> None:
        """Ask `parts` to stop and wait that long for them. A further signal ends the wait."""
        running = [watched.part for watched in self._watched if watched.part in parts and watched.started_at]
        for part in running:
            part.ask_to_stop()
        signals_so_far, deadline = self._signals.received, time.monotonic() + seconds
        while any(part.exit_code() is None for part in running):
            if time.monotonic() > deadline or self._signals.received > signals_so_far:
                return
            time.sleep(_TICK)

    def _tend(self) -> None:
        now = time.monotonic()
        for watched in self._watched:
            if watched.started_at is None:
                if now >= watched.start_at:
                    watched.part.start()
                    watched.started_at = now
            elif (code := watched.part.exit_code()) is not None:
                log.error("part died", part=watched.part.name, exit_code=code)
                watched.part.kill()
                watched.failures = 1 + (watched.failures if now - watched.started_at < _STEADY_AFTER else 0)
                watched.start_at = now + min(_FIRST_PAUSE * 2 ** min(watched.failures - 1, 10), _LONGEST_PAUSE)
                watched.started_at = None
