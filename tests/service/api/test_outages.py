import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import event

from service.api import jobs
from service.store.jobs import get_job
from service.store.tables import KEYLESS
from tests.harness import wait_until
from tests.harness.caller import problem, refusal
from tests.harness.jobs import stored_rows

on_postgresql = pytest.mark.parametrize("dialect", ["postgresql"])


def assert_unavailable(api, document=None):
    reply = api.post("/v1/jobs", json=document or problem())
    assert refusal(reply) == (503, "unavailable")
    assert reply.headers["Retry-After"]
    assert "127.0.0.1" not in reply.text


def assert_alive_but_not_ready(api, part):
    assert api.get("/healthz").status_code == 200
    reply = api.get("/readyz")
    assert (reply.status_code, reply.json()["status"]) == (503, "not_ready")
    assert [name for name in ("database", "broker") if reply.json()[name] != "ok"] == [part]


@pytest.mark.parametrize("fault", ["kill", "pause"])
def test_a_job_is_accepted_while_the_broker_is_away(api_with, broker, database, fault):
    api = api_with(rate_limit=1_000)
    api.submit()
    getattr(broker, fault)()
    assert get_job(database, KEYLESS, api.submit()).status == "queued"
    assert_alive_but_not_ready(api, "broker")
    assert api.metrics()["seriatim_broker_up"] == 0
    broker.revive()
    wait_until(lambda: api.get("/readyz").status_code == 200)


@on_postgresql
@pytest.mark.parametrize("fault", ["kill", "pause"])
def test_a_dead_or_frozen_database_gives_503_and_then_the_api_recovers(api_with, postgresql, fault):
    api = api_with(database_timeout=1)
    before = wait_until(lambda: api.post("/v1/jobs", json=problem(), headers={"Idempotency-Key": "a"}).json().get("id"))
    getattr(postgresql, fault)()
    assert_unavailable(api)
    assert_alive_but_not_ready(api, "database")
    postgresql.revive()
    wait_until(lambda: api.get("/readyz").status_code == 200)
    assert api_with().listed_ids() == [before]


def test_a_full_sqlite_database_gives_503_and_no_half_written_job(api, database):
    @event.listens_for(api.shared.database.engine, "connect")
    def stop_growing(connection, _):
        connection.execute("PRAGMA max_page_count = 1")  # SQLite raises it to the present size.

    too_big_to_fit = problem(assets=[problem()["assets"][0] | {"name": f"van {n}"} for n in range(200)])
    assert_unavailable(api, too_big_to_fit)
    assert stored_rows(database) == {}
    assert api.listed_ids() == []


@on_postgresql
def test_postgresql_running_out_of_disk_in_mid_submission_leaves_no_half_written_job(api, database):
    with database.write() as connection:
        connection.exec_driver_sql(
            "CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';"
            "CREATE TRIGGER fill BEFORE INSERT ON problems EXECUTE FUNCTION fill();"
            "CREATE TRIGGER fill BEFORE INSERT ON totals EXECUTE FUNCTION fill()"
        )
    assert_unavailable(api)
    assert stored_rows(database) == {}
    assert_alive_but_not_ready(api, "database")


def test_a_locked_sqlite_database_refuses_writes_and_still_answers_polls(api_with, database):
    job_id, api = api_with().submit(), api_with(database_timeout=0.2)
    with closing(sqlite3.connect(database.engine.url.database)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert_unavailable(api)
        assert_alive_but_not_ready(api, "database")
        assert api.job(job_id)["status"] == "queued"


@on_postgresql
def test_a_stored_job_gets_its_202_though_the_database_dies_during_the_wait(api, postgresql):
    wait = api.shared.waiting_room.wait
    api.shared.waiting_room.wait = lambda *arguments: (postgresql.kill(), wait(*arguments))
    job_id = api.submit(headers={"Prefer": "wait=60"})
    postgresql.revive()
    assert api.job(job_id)["status"] == "queued"


@on_postgresql
def test_a_client_that_freezes_in_a_transaction_does_not_hold_its_locks_for_ever(api_with):
    frozen = api_with(database_timeout=1).shared.database
    with closing(frozen.engine.raw_connection()) as connection:
        connection.cursor().execute("LOCK TABLE jobs")
        api_with().submit()
        connection.invalidate()


def test_a_fault_of_our_own_is_a_500_problem_that_gives_nothing_away(api, monkeypatch):
    monkeypatch.setattr(jobs, "accept", lambda *_, **__: {}["secret detail"])
    reply = api.post("/v1/jobs", json=problem())
    assert refusal(reply) == (500, "internal_error")
    assert "secret detail" not in reply.text
