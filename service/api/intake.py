"""From validated problems to stored jobs that the workers know of."""

from collections.abc import Sequence

from seriatim.readers import Reading
from service.api.access import authenticate
from service.api.context import context
from service.api.parameters import idempotency_key, webhook_url
from service.api.uploads import new_job, release_upload
from service.logs import log
from service.store.jobs import Job
from service.store.submissions import Submission, submit


def accept(readings: Sequence[Reading], *, is_batch: bool) -> list[Job]:
    """The commit comes first. If the broker then loses the news, a sweeper finds the jobs."""
    shared, caller = context(), authenticate()
    submission = Submission(
        owner=caller.owner,
        jobs=[new_job(reading) for reading in readings],
        is_batch=is_batch,
        idempotency_key=idempotency_key(),
        webhook=webhook_url(),
        max_queued=caller.max_queued,
    )
    receipt = submit(shared.database, submission)
    release_upload()
    if not receipt.repeated:
        if is_batch:
            log.info("batch accepted", batch_id=receipt.jobs[0].batch_id, jobs=len(readings), key=caller.key_name)
        else:
            log.info("job accepted", job_id=receipt.jobs[0].id, key=caller.key_name)
        shared.broker.wake_workers(len(receipt.jobs))
    return receipt.jobs
