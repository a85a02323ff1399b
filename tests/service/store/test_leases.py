import json

from seriatim.errors import NoFeasiblePlan
from service.store import leases
from service.store.jobs import cancel_job, delete_job, get_job, result_json
from service.store.statistics import read_statistics
from service.store.tables import FINAL, KEYLESS
from tests.harness.fixtures import on_both_databases
from tests.harness.jobs import add_batch, add_job, at_once, claim, stored_rows

pytestmark = on_both_databases
EXPIRED = -1


def endings(database):
    totals = read_statistics(database).totals
    return sum(total.events for status in FINAL for total in totals[status].values())


def test_racing_workers_claim_every_job_once(database):
    _, job_ids = add_batch(database, 60)
    job_ids += [add_job(database) for _ in range(20)]

    def drain(own):
        return [claimed.job_id for claimed in iter(lambda: leases.claim_next(own, "worker", 600), None)]

    claimed = [job_id for share in at_once(database, *[drain] * 6) for job_id in share]
    assert sorted(claimed) == sorted(job_ids)


def test_jobs_are_claimed_oldest_first_within_their_kind(database):
    _, batched = add_batch(database, 2)
    alone = [add_job(database), add_job(database)]
    order = [
        leases.claim_next(database, "worker", 600, batches_first=turn).job_id for turn in (False, True, True, True)
    ]
    assert order == [alone[0], batched[0], batched[1], alone[1]]
    assert leases.claim_next(database, "worker", 600) is None


def test_a_worker_that_comes_back_after_losing_its_lease_can_change_nothing(database):
    job_id = add_job(database)
    stale = claim(database, EXPIRED)
    assert [lease.requeued for lease in leases.expire_leases(database, max_attempts=3)] == [True]
    assert not leases.finish(database, stale, '"while queued"')
    current = claim(database)

    assert not leases.renew(database, stale, 600, 0.9, "stale")
    assert not leases.hand_back(database, stale)
    assert not leases.finish(database, stale, '"stale"')
    assert not leases.finish(database, stale, NoFeasiblePlan("stale"))
    job = get_job(database, KEYLESS, job_id)
    assert (job.status, job.attempts, job.progress) == ("running", 2, 0)

    assert leases.finish(database, current, '"current"')
    assert not leases.finish(database, current, '"again"')
    assert result_json(database, job_id) == '"current"'
    assert endings(database) == 1


def test_a_renewed_lease_does_not_expire(database):
    job_id = add_job(database)
    assert leases.renew(database, claim(database, EXPIRED), 600, 0.25, "exact")
    assert leases.expire_leases(database, max_attempts=3) == []
    job = get_job(database, KEYLESS, job_id)
    assert (job.status, job.progress, job.stage) == ("running", 0.25, "exact")


def test_a_job_fails_with_the_cause_when_its_worker_is_lost_too_often(database):
    job_id = add_job(database)
    for requeued in (True, False):
        leases.renew(database, claim(database), EXPIRED, 0.5, "heuristic")
        assert [lease.requeued for lease in leases.expire_leases(database, max_attempts=2)] == [requeued]
    job = get_job(database, KEYLESS, job_id)
    error = json.loads(job.error)
    assert (job.status, job.attempts, error["code"]) == ("failed", 2, "worker_lost")
    assert "2 attempts" in error["detail"]
    assert "heuristic" in error["detail"]


def test_handing_back_keeps_the_jobs_place_and_spares_the_cap(database):
    first, _ = add_job(database), add_job(database)
    for _ in range(3):
        assert leases.hand_back(database, claim(database))
    assert claim(database, EXPIRED).job_id == first
    assert [lease.requeued for lease in leases.expire_leases(database, max_attempts=2)] == [True]


def test_racing_sweepers_charge_each_lost_attempt_once(database):
    _, job_ids = add_batch(database, 20)
    for _ in job_ids:
        claim(database, EXPIRED)
    shares = at_once(database, *[lambda own: leases.expire_leases(own, max_attempts=2)] * 4)
    assert sorted(lease.job_id for share in shares for lease in share if lease.requeued) == sorted(job_ids)
    assert read_statistics(database).totals["lost_attempts"][""].events == 20


def test_of_a_finish_a_cancel_and_a_sweep_that_race_exactly_one_ends_the_job(database):
    _, job_ids = add_batch(database, 40)
    claims = [claim(database, EXPIRED) for _ in job_ids]
    finished, cancelled, swept = at_once(
        database,
        lambda own: [held.job_id for held in claims if leases.finish(own, held, "{}")],
        lambda own: [job_id for job_id in job_ids if cancel_job(own, KEYLESS, job_id)],
        lambda own: [lease.job_id for lease in leases.expire_leases(own, max_attempts=1)],
    )
    assert sorted(finished + cancelled + swept) == sorted(job_ids)
    for status, winners in (("succeeded", finished), ("cancelled", cancelled), ("failed", swept)):
        assert all(get_job(database, KEYLESS, job_id).status == status for job_id in winners)
    assert stored_rows(database).get("results", 0) == len(finished)
    assert endings(database) == 40


def test_a_worker_learns_that_its_job_was_deleted_and_leaves_nothing_behind(database):
    job_id = add_job(database)
    held = claim(database)
    delete_job(database, KEYLESS, job_id)
    assert not leases.renew(database, held, 600, 0.5, "exact")
    assert not leases.finish(database, held, "{}")
    assert stored_rows(database) == {}


def test_a_borrowed_job_stays_queued_and_is_lent_once(database):
    add_job(database)
    older, newer = add_job(database, quick=True), add_job(database, quick=True)
    borrowed = [leases.borrow_quick_job(database) for _ in range(3)]
    assert [held and held.job_id for held in borrowed] == [newer, older, None]
    assert get_job(database, KEYLESS, newer).status == "queued"

    assert leases.finish_borrowed(database, borrowed[0], "{}", seconds=0.001)
    job = get_job(database, KEYLESS, newer)
    assert (job.status, job.attempts, result_json(database, newer)) == ("succeeded", 1, "{}")


def test_a_borrowed_job_that_a_worker_claimed_meanwhile_is_that_workers(database):
    job_id = add_job(database, quick=True)
    borrowed, held = leases.borrow_quick_job(database), claim(database)
    assert not leases.finish_borrowed(database, borrowed, '"express"', seconds=0.001)
    assert leases.finish(database, held, '"pool"')
    assert result_json(database, job_id) == '"pool"'
