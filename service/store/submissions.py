"""Accepting jobs: all of a request or none of it, and once however often it is sent."""

import hashlib
import json
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, func, insert, select

from seriatim.errors import TooLarge
from service.refusals import IdempotencyKeyReused, QueueFull
from service.store.database import NOW, Database
from service.store.jobs import Job, jobs_of
from service.store.tables import batches, idempotency_keys, jobs, problems, webhooks

_QUEUE_FULL_RETRY = 5


@dataclass(frozen=True)
class NewJob:
    document: dict[str, Any]
    time_limit: float
    quick: bool = False
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Submission:
    owner: str
    jobs: Sequence[NewJob]
    is_batch: bool = False
    idempotency_key: str | None = None
    webhook: str | None = None
    max_queued: int | None = None


@dataclass(frozen=True)
class Receipt:
    """Read in the same transaction, so that an accepted request can be answered even if the database then dies."""

    jobs: list[Job]
    repeated: bool


def submit(database: Database, submission: Submission) -> Receipt:
    # The slow work on large documents is done before any lock is taken.
    documents = [json.dumps(job.document, separators=(",", ":")) for job in submission.jobs]
    identity = _identity(submission)
    job_ids = [uuid.uuid4().hex for _ in documents]
    batch_id = uuid.uuid4().hex if submission.is_batch else None
    subject = {"batch_id": batch_id} if batch_id else {"job_id": job_ids[0]}
    rows = [_row(job, job_id) for job, job_id in zip(submission.jobs, job_ids, strict=True)]

    with database.write() as connection:
        if not database.is_sqlite:
            # One submission at a time per owner, as on SQLite: the two checks below cannot then be raced.
            connection.execute(select(func.pg_advisory_xact_lock(func.hashtext(f"seriatim {submission.owner}"))))
        if identity and (earlier := _earlier_subject(connection, identity)):
            return Receipt(jobs_of(connection, submission.owner, **earlier), repeated=True)
        _check_room(connection, submission)
        if batch_id:
            connection.execute(insert(batches), {"id": batch_id})
        shared = {"owner": submission.owner, "batch_id": batch_id, "batched": submission.is_batch}
        connection.execute(insert(jobs).values(created_at=NOW, **shared), rows)
        connection.execute(
            insert(problems),
            [{"job_id": job_id, "document": document} for job_id, document in zip(job_ids, documents, strict=True)],
        )
        if identity:
            connection.execute(insert(idempotency_keys), identity | subject)
        if submission.webhook:
            webhook = {"id": uuid.uuid4().hex, "url": submission.webhook, "attempts": 0, "due_at": 0}
            connection.execute(insert(webhooks), webhook | subject)
        return Receipt(jobs_of(connection, submission.owner, **subject), repeated=False)


def _row(job: NewJob, job_id: str) -> dict[str, Any]:
    return {
        "id": job_id,
        "name": job.document.get("name"),
        "status": "queued",
        "stage": "queued",
        "progress": 0,
        "attempts": 0,
        "lost_attempts": 0,
        "quick": job.quick,
        "time_limit": job.time_limit,
        "warnings": json.dumps(list(job.warnings)),
    }


def _identity(submission: Submission) -> dict[str, str] | None:
    """Hashes the problems as they were understood, because the bytes of a multipart body differ at each sending."""
    if submission.idempotency_key is None:
        return None
    request = [submission.is_batch, submission.webhook, [job.document for job in submission.jobs]]
    return {
        "owner": submission.owner,
        "key_hash": hashlib.sha256(submission.idempotency_key.encode()).hexdigest(),
        "request_hash": hashlib.sha256(json.dumps(request, sort_keys=True).encode()).hexdigest(),
    }


def _earlier_subject(connection: Connection, identity: dict[str, str]) -> dict[str, str] | None:
    query = select(idempotency_keys).filter_by(owner=identity["owner"], key_hash=identity["key_hash"])
    if (earlier := connection.execute(query).first()) is None:
        return None
    kind, made = ("job", earlier.job_id) if earlier.job_id else ("batch", earlier.batch_id)
    if earlier.request_hash != identity["request_hash"]:
        raise IdempotencyKeyReused(f"this Idempotency-Key made {kind} {made} from another request; use a new key")
    return {f"{kind}_id": made}


def _check_room(connection: Connection, submission: Submission) -> None:
    if (limit := submission.max_queued) is None:
        return
    adding = len(submission.jobs)
    if adding > limit:
        raise TooLarge(f"the batch has {adding:,} problems and you may queue {limit:,}; send smaller batches")
    query = select(func.count()).where(jobs.c.owner == submission.owner, jobs.c.status == "queued")
    if (queued := connection.execute(query).scalar_one()) + adding > limit:
        raise QueueFull(
            f"you have {queued:,} queued and {adding:,} more would pass the limit of {limit:,}; "
            "wait for some to start, or cancel them",
            _QUEUE_FULL_RETRY,
        )
