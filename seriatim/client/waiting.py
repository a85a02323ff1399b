"""Long-polls a job or batch until it ends."""

from collections.abc import Callable
from typing import TypeVar

from seriatim.client.connection import Connection, GaveUp
from seriatim.client.deadline import Deadline
from seriatim.client.records import Batch, Job, WaitTimeout

Progress = Callable[[float, str], None]
_Subject = TypeVar("_Subject", Job, Batch)

# Under the idle limit of common proxies.
_LONGEST_POLL = 20
_FIRST_INTERVAL, _LONGEST_INTERVAL = 0.02, 1.0


def until_finished(
    connection: Connection, path: str, kind: type[_Subject], deadline: Deadline, progress: Progress | None = None
) -> _Subject:
    """An accepted job outlives any outage of the service, so only the deadline ends the wait."""
    latest, tag, interval = None, None, _FIRST_INTERVAL
    while True:
        # The service may answer at once, when it is busy or stopping; this keeps the loop from spinning.
        next_poll = Deadline(interval)
        seconds = 0 if progress and latest is None else int(min(_LONGEST_POLL, deadline.left))
        headers = {"Prefer": f"wait={seconds}"} if seconds else {}
        if progress and tag:
            # With this, the service answers at each change and not only at the end.
            headers["If-None-Match"] = tag
        try:
            reply = connection.send("GET", path, deadline, patient=True, headers=headers)
        except GaveUp as last:
            if last.error.status == 500:
                raise last.error from None
            raise _timed_out(path, kind, deadline, f"could not be looked at ({last.error})") from last.error
        if reply.status != 304 or latest is None:
            latest, tag = reply.read_as(kind), reply.headers.get("ETag")
            if progress:
                progress(latest.progress, latest.stage or latest.status)
        if latest.finished:
            return latest
        if not deadline.left:
            raise _timed_out(path, kind, deadline, f"is still {latest.status}")
        deadline.sleep(next_poll.left)
        interval = min(2 * interval, _LONGEST_INTERVAL)


def _timed_out(path: str, kind: type[Job | Batch], deadline: Deadline, state: str) -> WaitTimeout:
    subject_id = path.rpartition("/")[2]
    error = WaitTimeout(
        f"{kind.__name__.lower()} {subject_id} {state}, and the timeout is {deadline.seconds:g} s; "
        "it was not cancelled, so wait for it again or cancel it"
    )
    error.id = subject_id
    return error
