from concurrent.futures import ThreadPoolExecutor

import pytest

from seriatim.errors import NoFeasiblePlan
from service.store import leases
from tests.harness import wait_until
from tests.harness.caller import problem, refusal
from tests.harness.fixtures import on_both_databases
from tests.harness.jobs import claim, stored_rows


def send(api, size, **options):
    return api.post("/v1/batches", json={"problems": [problem(f"site {n}") for n in range(size)]}, **options)


@on_both_databases
def test_a_thousand_problems_become_jobs_in_their_order(api):
    reply = send(api, 1_000)
    batch = reply.json()
    assert (reply.status_code, batch["status"]) == (202, "queued")
    assert batch["counts"] == {"queued": 1_000, "running": 0, "succeeded": 0, "failed": 0, "cancelled": 0}
    assert [job["name"] for job in batch["jobs"]] == [f"site {n}" for n in range(1_000)]
    assert api.get(reply.headers["Location"]).json() == batch
    last = batch["jobs"][-1]
    assert api.job(last["id"])["batch_id"] == batch["id"]
    assert api.get(f"/v1/jobs/{last['id']}/problem").json() == problem("site 999")


def test_one_faulty_problem_refuses_the_batch_and_every_fault_is_placed(api, database):
    reply = api.post("/v1/batches", json={"problems": [problem(), problem(horizon=0), problem(), 7]})
    assert refusal(reply) == (422, "invalid_problem")
    assert [fault["pointer"] for fault in reply.json()["errors"]] == ["/problems/1/horizon", "/problems/3"]
    assert stored_rows(database) == {}


@pytest.mark.parametrize(
    ("body", "status"),
    [
        ([problem()], 422),
        ({"problems": []}, 422),
        ({"problem": [problem()]}, 422),
        ({"problems": [problem()], "name": "x"}, 422),
        ({"problems": [problem()] * 1_001}, 413),
        ({"problems": [problem(), problem(horizon=5_000)]}, 413),
    ],
)
def test_a_batch_of_the_wrong_shape_or_size_is_refused(api, database, body, status):
    assert refusal(api.post("/v1/batches", json=body))[0] == status
    assert stored_rows(database) == {}


@pytest.mark.parametrize(("last", "status"), [("{}", "succeeded"), (NoFeasiblePlan("gap"), "failed")])
def test_a_batch_runs_until_its_last_job_ends(api, database, last, status):
    path = send(api, 2).headers["Location"]
    leases.finish(database, claim(database), "{}")
    reply = api.get(path)
    assert (reply.json()["status"], reply.json()["counts"]["succeeded"]) == ("running", 1)
    assert api.get(path, headers={"If-None-Match": reply.headers["ETag"], "Prefer": "wait=0.1"}).status_code == 304
    with ThreadPoolExecutor() as pool:
        pending = pool.submit(api.get, path, headers={"Prefer": "wait=60"})
        wait_until(lambda: api.shared.waiting_room._waiters)
        leases.finish(database, claim(database), last)
        assert pending.result(30).json()["status"] == status


@on_both_databases
def test_cancelling_a_batch_keeps_what_has_finished(api, database):
    path = send(api, 3).headers["Location"]
    leases.finish(database, claim(database), "{}")
    claim(database)
    batch = api.post(f"{path}/cancel").json()
    assert batch["status"] == "cancelled"
    assert [job["status"] for job in batch["jobs"]] == ["succeeded", "cancelled", "cancelled"]


def test_a_batch_is_made_once_under_an_idempotency_key(api, database):
    headers = {"Idempotency-Key": "monday"}
    assert send(api, 1, headers=headers).json() == send(api, 1, headers=headers).json()
    assert refusal(send(api, 2, headers=headers)) == (422, "idempotency_key_reused")
    assert refusal(api.post("/v1/jobs", json=problem("site 0"), headers=headers)) == (422, "idempotency_key_reused")
    assert stored_rows(database)["jobs"] == 1
