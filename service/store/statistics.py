"""Counts for /metrics, written in the transaction of the change that they count."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from sqlalchemy import Connection, Insert, func, select
from sqlalchemy.dialects import postgresql, sqlite

from service.store.database import NOW, Database
from service.store.tables import UNFINISHED, jobs, totals, webhooks

BUCKETS = ("0.01", "0.03", "0.1", "0.3", "1.0", "3.0", "10.0", "30.0", "100.0", "300.0", "1000.0", "3600.0", "+Inf")
"""Upper ends, in seconds. Stored counts are labelled with them, so add to these and never remove one."""


class Event(NamedTuple):
    metric: str
    label: str = ""
    seconds: float = 0.0


class Total(NamedTuple):
    events: int
    seconds: float


class Backlog(NamedTuple):
    jobs: int = 0
    oldest_seconds: float = 0.0


@dataclass(frozen=True)
class Statistics:
    backlog: dict[str, Backlog]
    """By unfinished status."""
    totals: dict[str, dict[str, Total]]
    """By metric, then label."""
    pending_webhooks: int


def duration_event(metric: Literal["wait", "run"], seconds: float) -> Event:
    return Event(metric, next(bucket for bucket in BUCKETS if seconds <= float(bucket)), max(seconds, 0.0))


def count_events(connection: Connection, events: Sequence[Event]) -> None:
    """Call it once in a transaction: it locks its rows in one order, so that two callers cannot deadlock."""
    grouped = defaultdict(list)
    for event in events:
        grouped[event.metric, event.label].append(event.seconds)
    rows = [
        {"metric": metric, "label": label, "events": len(seconds), "seconds": sum(seconds)}
        for (metric, label), seconds in sorted(grouped.items())
    ]
    if rows:
        connection.execute(_add_to_totals(connection.dialect.name), rows)


@cache
def _add_to_totals(dialect: str) -> Insert:
    insert = sqlite.insert(totals) if dialect == "sqlite" else postgresql.insert(totals)
    sums = {name: totals.c[name] + insert.excluded[name] for name in ("events", "seconds")}
    return insert.on_conflict_do_update(index_elements=["metric", "label"], set_=sums)


def read_statistics(database: Database) -> Statistics:
    """Reads no finished job, so it costs the same however many are stored."""
    unfinished = select(jobs.c.status, func.count(), NOW - func.min(jobs.c.created_at))
    backlog: dict[str, Backlog] = dict.fromkeys(UNFINISHED, Backlog())
    counted: dict[str, dict[str, Total]] = defaultdict(dict)
    with database.read() as connection:
        for status, count, age in connection.execute(
            unfinished.where(jobs.c.status.in_(UNFINISHED)).group_by(jobs.c.status)
        ):
            backlog[status] = Backlog(count, age)
        for metric, label, events, seconds in connection.execute(select(totals)):
            counted[metric][label] = Total(events, seconds)
        pending = connection.execute(select(func.count()).select_from(webhooks)).scalar_one()
    return Statistics(backlog, counted, pending)


def check_writable(database: Database) -> None:
    """Raises DatabaseUnavailable unless a write can be committed: a full or read-only database still answers reads."""
    with database.write() as connection:
        count_events(connection, [Event("readiness_checks")])
