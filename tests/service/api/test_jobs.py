import json
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import seriatim
from service.api import waiting
from service.broker import QUEUE
from service.store import leases
from tests.harness import wait_until
from tests.harness.caller import problem, refusal
from tests.harness.fixtures import on_both_databases
from tests.harness.jobs import add_batch, claim, solve_next, stored_rows

NO_SUCH_ID = "0" * 32
LONG_WAIT = {"Prefer": "wait=60"}


def waiters(api):
    return len(api.shared.waiting_room._waiters)


@on_both_databases
def test_a_job_goes_from_queued_to_its_result(api, database, broker):
    reply = api.post("/v1/jobs", json=problem("Vans & <lorries> 🚚"))
    job = reply.json()
    assert (reply.status_code, reply.headers["Location"]) == (202, f"/v1/jobs/{job['id']}")
    expected = {"status": "queued", "progress": 0, "attempts": 0, "started_at": None, "result": None, "error": None}
    assert expected.items() <= job.items()
    with broker.client() as client:
        assert client.llen(QUEUE) == 1

    solve_next(database)
    job = api.job(job["id"])
    assert (job["name"], job["status"], job["progress"], job["attempts"]) == ("Vans & <lorries> 🚚", "succeeded", 1, 1)
    assert job["created_at"] <= job["started_at"] <= job["finished_at"]
    assert job["result"]["plan"] == seriatim.solve(seriatim.parse(problem())).plan.to_dict()


@on_both_databases
def test_key_order_and_floats_survive_storage(api, database):
    stored = '{"zebra":0.30000000000000004,"a":[1e-320,1.7976931348623157e+308,-0.0,2.0],"mm":"\\u0000"}'
    document = dict(reversed(problem().items()))
    job_id = api.submit(document)
    leases.finish(database, claim(database), stored)
    assert api.get(f"/v1/jobs/{job_id}").text.endswith(f'"result":{stored}}}\n')
    assert json.dumps(api.get(f"/v1/jobs/{job_id}/problem").json()) == json.dumps(document)


def test_an_invalid_problem_gets_every_fault_and_stores_no_job(api, database):
    reply = api.post("/v1/jobs", json=problem(horizon=-1, discount_rate="high", assest=[]))
    assert refusal(reply) == (422, "invalid_problem")
    assert {fault["pointer"] for fault in reply.json()["errors"]} == {"/horizon", "/discount_rate", "/assest"}
    assert stored_rows(database) == {}


def test_a_fault_that_only_solving_finds_fails_the_job_with_its_code(api, database):
    job_id = api.submit({"horizon": 3, "assets": [{"name": "a", "npv_at_install": [{"life": 2, "mean": 1}]}]})
    solve_next(database)
    job = api.job(job_id)
    assert (job["status"], job["error"]["code"], job["result"]) == ("failed", "no_feasible_plan", None)


@on_both_databases
def test_pages_hold_each_job_once_newest_first_though_jobs_come_and_go(api, database):
    _, job_ids = add_batch(database, 7)
    page = api.get("/v1/jobs?limit=3").json()
    seen = [job["id"] for job in page["jobs"]]
    assert "result" not in page["jobs"][0]
    api.submit()
    api.delete(f"/v1/jobs/{seen[-1]}")
    while page["next"]:
        page = api.get("/v1/jobs", params={"limit": 2, "cursor": page["next"]}).json()
        assert page["jobs"]
        seen += [job["id"] for job in page["jobs"]]
    assert seen == job_ids[::-1]


def test_the_list_can_be_filtered_by_status(api, database):
    running, queued = api.submit(), api.submit()
    claim(database)
    assert [api.listed_ids(status=status) for status in ("running", "queued", "failed")] == [[running], [queued], []]


@pytest.mark.parametrize(
    ("query", "says"),
    [
        ("status=runing", 'did you mean "running"'),
        ("staus=queued", 'did you mean "status"'),
        ("limit=0", "from 1 to 200"),
        ("limit=%C2%B2", "whole number"),
        ("cursor=" + "f" * 16, "`next`"),
        ("cursor=1'--", "`next`"),
        ("limit=1&limit=2", "more than once"),
    ],
)
def test_a_faulty_listing_says_what_would_do(api, query, says):
    reply = api.get(f"/v1/jobs?{query}")
    assert refusal(reply) == (400, "bad_request")
    assert says in reply.json()["detail"]


@on_both_databases
def test_the_same_idempotency_key_gives_the_same_job_for_the_same_problem_only(api):
    headers = {"Idempotency-Key": "order '7'"}
    job_id = api.submit(problem(), headers=headers)
    assert api.submit(dict(reversed(problem().items())), headers=headers) == job_id
    assert api.post("/v1/jobs", files={"file": json.dumps(problem()).encode()}, headers=headers).json()["id"] == job_id
    for other in ({"json": problem(horizon=5)}, {"json": problem(), "params": {"horizon": 5}}):
        assert refusal(api.post("/v1/jobs", headers=headers, **other)) == (422, "idempotency_key_reused")
    assert api.listed_ids() == [job_id]
    assert refusal(api.post("/v1/jobs", json=problem(), headers={"Idempotency-Key": "k" * 256}))[0] == 400


def test_an_etag_holds_until_the_job_changes(api, database):
    path = f"/v1/jobs/{api.submit()}"
    cached = {"If-None-Match": api.get(path).headers["ETag"]}
    unchanged = api.get(path, headers=cached)
    assert (unchanged.status_code, unchanged.content, unchanged.headers["ETag"]) == (304, b"", cached["If-None-Match"])
    leases.renew(database, claim(database), 600, 0.5, "exact")
    assert api.get(path, headers=cached).json()["progress"] == 0.5


def test_a_submission_that_waits_is_woken_by_the_broker_when_the_job_ends(api, database, broker, monkeypatch):
    monkeypatch.setattr(waiting, "_LOOK_EVERY", 600)
    with ThreadPoolExecutor() as pool, broker.client() as client:
        wait_until(lambda: client.pubsub_channels())
        pending = pool.submit(api.post, "/v1/jobs", json=problem(), headers={"Prefer": "respond-async, wait=60"})
        wait_until(lambda: waiters(api))
        job_id = solve_next(database)
        wait_until(lambda: api.shared.broker.announce_finished(job_id) or pending.done(), timeout=30)
    assert (pending.result().status_code, pending.result().json()["status"]) == (200, "succeeded")


def test_a_wait_ends_without_the_brokers_notice_too(api, database):
    path = f"/v1/jobs/{api.submit()}"
    with ThreadPoolExecutor() as pool:
        pending = pool.submit(api.get, path, headers=LONG_WAIT)
        wait_until(lambda: waiters(api))
        solve_next(database)
        assert pending.result(30).json()["status"] == "succeeded"


def test_a_wait_with_an_etag_ends_at_the_first_change(api, database):
    path = f"/v1/jobs/{api.submit()}"
    cached = {"If-None-Match": api.get(path).headers["ETag"]}
    assert api.get(path, headers=cached | {"Prefer": "wait=0.1"}).status_code == 304
    with ThreadPoolExecutor() as pool:
        pending = pool.submit(api.get, path, headers=cached | LONG_WAIT)
        wait_until(lambda: waiters(api))
        claim(database)
        assert pending.result(30).json()["status"] == "running"


def test_a_wait_that_runs_out_gives_202_and_is_capped(api_with):
    began = time.monotonic()
    reply = api_with(max_wait=0.3).post("/v1/jobs", json=problem(), headers={"Prefer": "wait=99999"})
    assert (reply.status_code, reply.json()["status"]) == (202, "queued")
    assert time.monotonic() - began >= 0.3


@pytest.mark.parametrize("preference", ["wait=soon", "wait=-1", "wait=nan", "await=500", "return=minimal"])
def test_a_preference_that_cannot_be_understood_is_ignored(api, preference):
    api.shared.waiting_room.wait = pytest.fail
    api.submit(headers={"Prefer": preference})


def test_a_request_that_finds_no_seat_is_answered_at_once(api_with):
    api = api_with(max_waiting=1, max_wait=600)
    path, forever = f"/v1/jobs/{api.submit()}", {"Prefer": "wait=600"}
    with ThreadPoolExecutor() as pool:
        seated = pool.submit(api.get, path, headers=forever)
        wait_until(lambda: waiters(api))
        assert api.get(path, headers=forever).json()["status"] == "queued"
        api.post(f"{path}/cancel")
        assert seated.result(30).json()["status"] == "cancelled"


@on_both_databases
def test_cancelling_is_final_at_once_and_can_be_repeated(api, database):
    running, queued = api.submit(), api.submit()
    held = claim(database)
    for job_id in (running, queued):
        first, again = (api.post(f"/v1/jobs/{job_id}/cancel") for _ in range(2))
        assert (first.status_code, first.json()["status"]) == (200, "cancelled")
        assert again.json() == first.json()
    assert not leases.finish(database, held, "{}")
    assert leases.claim_next(database, "worker", 600) is None


def test_a_job_that_has_succeeded_cannot_be_cancelled_but_can_be_deleted(api, database):
    path = f"/v1/jobs/{api.submit()}"
    solve_next(database)
    assert refusal(api.post(f"{path}/cancel")) == (409, "already_finished")
    assert api.get(path).json()["status"] == "succeeded"
    assert api.delete(path).status_code == 204
    assert refusal(api.get(path)) == refusal(api.delete(path)) == (404, "not_found")


@on_both_databases
@pytest.mark.parametrize(
    "path", [f"jobs/{NO_SUCH_ID}", "jobs/%00", "jobs/x'%20OR%201=1", f"batches/{NO_SUCH_ID}", "job"]
)
def test_what_does_not_exist_is_a_404_problem(api, path):
    assert refusal(api.get(f"/v1/{path}")) == (404, "not_found")


def test_a_wrong_method_is_told_the_right_ones(api):
    reply = api.put("/v1/jobs")
    assert refusal(reply) == (405, "method_not_allowed")
    assert {"GET", "POST"} <= set(reply.headers["Allow"].split(", "))


@pytest.mark.parametrize(
    ("file", "media_type", "opening"),
    [
        ("plan.csv", "text/csv", b""),
        ("report.xlsx", "application/vnd.openxmlformats", b"PK"),
        ("report.html", "text/html", b"<!"),
    ],
)
def test_reports_are_there_once_the_job_has_succeeded(api, database, file, media_type, opening):
    job_id = api.submit(problem('a"; name=<b>'))
    path = f"/v1/jobs/{job_id}/{file}"
    assert refusal(api.get(path)) == (409, "no_result")
    solve_next(database)
    reply = api.get(path).raise_for_status()
    assert reply.headers["Content-Type"].startswith(media_type)
    assert reply.content.startswith(opening)
    assert file == "report.xlsx" or "van" in reply.text
    assert "name=<b>" not in reply.headers["Content-Disposition"]
    assert reply.headers["Content-Security-Policy"].startswith("default-src 'none'")
