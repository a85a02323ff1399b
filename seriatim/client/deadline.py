"""The time by which a call of the client must end."""

import math
import time


def checked_seconds(name: str, seconds: float) -> float:
    if not isinstance(seconds, int | float) or not 0 <= seconds < math.inf:
        raise ValueError(f"{name} is {seconds!r}; give a finite number of seconds, 0 or more")
    return seconds


class Deadline:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._end = time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def sleep(self, seconds: float) -> None:
        time.sleep(min(seconds, self.left))
