"""The express lane: while long jobs hold every slot, one more process gives each small job a short try.

The job stays queued during the try, so one that turns out to be slow has lost nothing, not even its place.
"""

import signal
import time

from service.broker import Broker
from service.processes.supervisor import StopSignals
from service.settings import Settings
from service.store.database import Database, DatabaseUnavailable
from service.store.leases import Claim, borrow_quick_job, finish_borrowed
from worker.slots import Slots
from worker.solving import log_outcome, solve_claim

_LONG_JOB = 0.5
# In processor time, so that a loaded machine does not make a quick job look slow.
_TRY_FOR = 0.4
_LOOK_EVERY = 0.1
_LAST_RESORT = 30


def run_express_lane(settings: Settings, slots: Slots) -> None:
    signals = StopSignals()
    database, broker = Database(settings.database_url, settings.database_timeout), Broker(settings.broker_url)
    while not signals.received:
        try:
            if slots.all_busy_for(_LONG_JOB) and (claim := borrow_quick_job(database)):
                _try_briefly(claim, settings, database, broker)
            else:
                signals.wait(_LOOK_EVERY)
        except DatabaseUnavailable:  # The job is still queued, and housekeeping logs the outage.
            signals.wait(1)


def _try_briefly(claim: Claim, settings: Settings, database: Database, broker: Broker) -> None:
    began, deadline = time.monotonic(), time.process_time() + _TRY_FOR
    signal.alarm(_LAST_RESORT)
    outcome = solve_claim(claim, settings, lambda: time.process_time() > deadline)
    signal.alarm(0)
    seconds = time.monotonic() - began
    if outcome is not None and finish_borrowed(database, claim, outcome, seconds):
        broker.announce_finished(claim.job_id, claim.batch_id)
        log_outcome(claim, outcome, seconds, attempt=claim.attempt + 1, express=True)
