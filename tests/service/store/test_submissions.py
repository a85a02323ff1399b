import pytest
from sqlalchemy.exc import IntegrityError

from service.refusals import NotFound, QueueFull
from service.store import leases
from service.store.jobs import delete_finished_jobs, delete_job, get_batch, get_job
from service.store.submissions import NewJob, Submission, submit
from service.store.tables import KEYLESS
from tests.harness.caller import problem
from tests.harness.fixtures import on_both_databases
from tests.harness.jobs import add_batch, add_job, at_once, backdate, claim, stored_rows

pytestmark = on_both_databases


def test_a_race_under_one_idempotency_key_makes_one_job(database):
    job_ids = at_once(database, *[lambda own: add_job(own, idempotency_key="order 7")] * 8)
    assert len(set(job_ids)) == 1
    assert stored_rows(database) == {"jobs": 1, "problems": 1, "idempotency_keys": 1}


def test_a_race_cannot_pass_the_limit_on_queued_jobs(database):
    def try_to_add(own):
        try:
            return add_job(own, max_queued=3)
        except QueueFull:
            return None

    assert len(list(filter(None, at_once(database, *[try_to_add] * 8)))) == 3
    assert stored_rows(database)["jobs"] == 3


def test_a_batch_that_fails_half_way_leaves_nothing(database):
    jobs = [NewJob(problem(), 60), NewJob(problem(), time_limit=None)]
    with pytest.raises(IntegrityError):
        submit(database, Submission(KEYLESS, jobs, is_batch=True, idempotency_key="order 7"))
    assert stored_rows(database) == {}


def test_deleting_removes_all_that_belongs_to_a_job_and_then_to_its_batch(database):
    extras = {"webhook": "http://localhost/done"}
    job_id = add_job(database, idempotency_key="one", **extras)
    batch_id, batched = add_batch(database, 2, idempotency_key="many", **extras)
    leases.finish(database, claim(database), "{}")
    for each in (job_id, batched[0]):
        delete_job(database, KEYLESS, each)
    assert [job.id for job in get_batch(database, KEYLESS, batch_id)] == [batched[1]]
    delete_job(database, KEYLESS, batched[1])
    assert stored_rows(database) == {}


def test_retention_deletes_only_what_ended_long_enough_ago(database):
    old, recent = add_job(database), add_job(database)
    batch_id, batched = add_batch(database, 2)
    for _ in range(3):
        leases.finish(database, claim(database), "{}")
    last = claim(database)
    queued = add_job(database)
    for job_id in (old, batched[0], batched[1], queued):
        backdate(database, job_id, created_at=1000, finished_at=1000)

    assert delete_finished_jobs(database, older_than=500) == 1
    with pytest.raises(NotFound):
        get_job(database, KEYLESS, old)

    leases.finish(database, last, "{}")
    assert delete_finished_jobs(database, older_than=500) == 0
    assert len(get_batch(database, KEYLESS, batch_id)) == 2
    backdate(database, batched[1], finished_at=1000)
    assert delete_finished_jobs(database, older_than=500) == 2
    assert [get_job(database, KEYLESS, job_id).status for job_id in (recent, queued)] == ["succeeded", "queued"]
    assert "batches" not in stored_rows(database)
