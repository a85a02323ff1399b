"""Delivering completion webhooks, signed as the Standard Webhooks specification says."""

import threading
from datetime import UTC, datetime
from typing import Literal

import httpx
from pydantic import BaseModel
from standardwebhooks import Webhook

from seriatim.version import __version__
from service.logs import log
from service.refusals import NotFound, WebhookNotAllowed
from service.settings import Settings
from service.store.database import Database, DatabaseUnavailable
from service.store.jobs import get_batch, get_job
from service.store.webhooks import Delivery, claim_delivery, close_delivery, retry_delivery
from service.views import BatchSummary, JobSummary, as_json, batch_summary, instant, job_summary
from service.webhook_targets import allowed_webhook

_SENDERS = 8
_TIMEOUT = 10
_LEASE = 30
# Pauses double from a second up to an hour, and these many attempts then span a day.
_LONGEST_PAUSE = 3_600
_MOST_ATTEMPTS = 36


class _Message(BaseModel):
    type: Literal["job.finished", "batch.finished"]
    timestamp: datetime
    data: JobSummary | BatchSummary


class Courier:
    """Sends from threads of its own, so that a slow receiver never holds up the sweeper."""

    def __init__(self, settings: Settings, database: Database) -> None:
        self._settings, self._database = settings, database
        self._senders: list[threading.Thread] = []
        self._tls = httpx.create_ssl_context() if settings.webhook_hosts else True

    def dispatch(self) -> None:
        """Start another sender if something is due. Each carries on until nothing is."""
        self._senders = [sender for sender in self._senders if sender.is_alive()]
        while self._settings.webhook_hosts and len(self._senders) < _SENDERS and (delivery := self._next()):
            self._senders.append(threading.Thread(target=self._send_all, args=(delivery,), name="webhook", daemon=True))
            self._senders[-1].start()

    def _next(self) -> Delivery | None:
        return claim_delivery(self._database, _LEASE)

    def _send_all(self, delivery: Delivery | None) -> None:
        try:
            while delivery:
                self._deliver(delivery)
                delivery = self._next()
        except (DatabaseUnavailable, NotFound):  # It falls due again, or it was deleted with its job.
            return

    def _deliver(self, delivery: Delivery) -> None:
        about = log.bind(job_id=delivery.job_id, batch_id=delivery.batch_id, attempt=delivery.attempt)
        try:
            status = self._post(delivery)
        except (httpx.HTTPError, WebhookNotAllowed) as error:
            status, cause = 0, f"{type(error).__name__}: {error}"
        else:
            cause = f"status {status}"
        if 200 <= status < 300:
            close_delivery(self._database, delivery, delivered=True)
            about.info("webhook delivered")
        elif status == httpx.codes.GONE or delivery.attempt >= _MOST_ATTEMPTS:
            close_delivery(self._database, delivery, delivered=False)
            about.error("webhook abandoned", cause=cause)
        else:
            retry_delivery(self._database, delivery, after=min(2 ** (delivery.attempt - 1), _LONGEST_PAUSE))
            about.warning("webhook failed", cause=cause)

    def _post(self, delivery: Delivery) -> int:
        # Checked again, because the operator may have taken the host off the list since the job was accepted.
        url = allowed_webhook(delivery.url, self._settings.webhook_hosts)
        assert self._settings.webhook_secret, "the settings refuse hosts without a secret"
        body, now = as_json(self._message(delivery)), datetime.now(UTC)
        message_id = f"msg_{delivery.id}"
        headers = {
            "Content-Type": "application/json",
            "User-Agent": f"seriatim/{__version__}",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": Webhook(self._settings.webhook_secret.get_secret_value()).sign(message_id, now, body),
        }
        # Streamed, so that the reply's body is never read.
        with (
            httpx.Client(follow_redirects=False, trust_env=False, timeout=_TIMEOUT, verify=self._tls) as client,
            client.stream("POST", url, content=body, headers=headers) as reply,
        ):
            return reply.status_code

    def _message(self, delivery: Delivery) -> _Message:
        if delivery.job_id:
            job = get_job(self._database, delivery.owner, delivery.job_id)
            ended = instant(job.finished_at or 0)
            return _Message.model_construct(type="job.finished", timestamp=ended, data=job_summary(job))
        jobs = get_batch(self._database, delivery.owner, str(delivery.batch_id))
        ended = instant(max(job.finished_at or 0 for job in jobs))
        return _Message(type="batch.finished", timestamp=ended, data=batch_summary(jobs))
