"""The service on loopback. Run with `python -m benchmarks.service`."""

import gc
import json
import statistics
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

from sqlalchemy import insert, select

import seriatim
from benchmarks import no_op
from benchmarks.instances import MEDIUM, npv_problem
from benchmarks.timing import Row, print_table, timed
from service.first_problem import FIRST_PROBLEM
from service.settings import load_settings, sqlite_url
from service.store.database import Database
from service.store.schema import migrate
from service.store.tables import jobs, problems, results
from tests.harness import running_server
from tests.harness.backends import running_broker, running_postgresql
from tests.harness.caller import Caller
from tests.harness.jobs import add_job, solve_next
from tests.harness.parts import Api
from tests.harness.processes import Process

_WAIT = {"Prefer": "wait=60"}
_FEW, _MANY = 1_000, 100_000
_BATCH = 20


def in_turns(calls: Sequence[Callable[[], Any]], turns: int, repeats: int) -> list[float]:
    """Each call's median milliseconds. They take turns, so that a slow spell of the machine falls on all."""
    times = [[timed(call, repeats)[0] for call in calls] for _ in range(turns)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def solve_over_http(caller: Caller, path: str, body: bytes) -> None:
    if (status := caller.post(path, content=body, headers=_WAIT).raise_for_status().json()["status"]) != "succeeded":
        raise SystemExit(f"a benchmark job is {status}")


def latency(folder: Path) -> Row:
    with running_server() as server, Caller(server.url) as caller, running_broker() as broker, ExitStack() as stack:
        peer = Process([sys.executable, "-P", no_op.__file__, broker.url], folder / "no-op.log")
        stack.callback(peer.kill)
        peer.start()
        app = no_op.no_op_app(broker.url)
        calls: list[Callable[[], Any]] = [
            partial(solve_over_http, caller, "/v1/jobs", json.dumps(FIRST_PROBLEM).encode()),
            lambda: seriatim.solve(seriatim.parse(FIRST_PROBLEM)),
            lambda: app.send_task(no_op.TASK).get(timeout=60),
        ]
        whole, solve, round_trip = in_turns(calls, turns=15, repeats=20)
        gc.collect()  # Celery's results unsubscribe as they are collected, for which they need the broker.
    work = f"Submit to result ({whole:.1f} ms), less the solve"
    return Row(work, whole - solve, "a no-op Celery round trip", round_trip, at_most=10)


def throughput() -> Row:
    document = npv_problem(MEDIUM, "logarithmic")
    body = json.dumps({"problems": [document] * _BATCH}).encode()
    with ExitStack() as stack:
        servers = [stack.enter_context(running_server(workers=workers)) for workers in (1, 2)]
        callers = [stack.enter_context(Caller(server.url)) for server in servers]
        one, two = in_turns([partial(solve_over_http, each, "/v1/batches", body) for each in callers], 3, 1)
    return Row(f"{_BATCH} jobs of {MEDIUM} on two workers", two, "one worker", one, faster_by=1.6)


def store_jobs(url: str, count: int) -> str:
    """Solves one job and copies it, with its problem and result. Returns the id of one in the middle."""
    url = load_settings(database_url=url).database_url
    migrate(url)
    with closing(Database(url, timeout=600)) as database:
        add_job(database)
        solve_next(database)
        ids = [uuid.uuid4().hex for _ in range(count - 1)]
        with database.write() as connection:
            for table, key in ((jobs, "id"), (problems, "job_id"), (results, "job_id")):
                row = dict(connection.execute(select(table)).mappings().one())
                row.pop("seq", None)
                connection.execute(insert(table), [row | {key: job_id} for job_id in ids])
    return ids[count // 2]


def reading(folder: Path, name: str, urls: Sequence[str]) -> Iterator[Row]:
    with running_broker() as broker, ExitStack() as stack:
        requests = []
        for url, count in zip(urls, (_FEW, _MANY), strict=True):
            job_id = store_jobs(url, count)
            api = Api(folder, {"SERIATIM_DATABASE_URL": url, "SERIATIM_BROKER_URL": broker.url})
            stack.callback(api.kill)
            api.start()
            api.wait_until_ready()
            caller = stack.enter_context(Caller(api.url))
            paths = {
                "Polling": f"/v1/jobs/{job_id}",
                "Listing": "/v1/jobs",
                "Listing from the middle": f"/v1/jobs?cursor={count // 2:x}",
                "Listing by a status that no job has": "/v1/jobs?status=failed",
            }
            requests.append({work: partial(_fetch, caller, path) for work, path in paths.items()})
        for work in requests[0]:
            few, many = in_turns([each[work] for each in requests], turns=9, repeats=30)
            yield Row(f"{work}, {_MANY:,} jobs in {name}", many, f"{_FEW:,} jobs", few, at_most=2)


def _fetch(caller: Caller, path: str) -> None:
    caller.get(path).raise_for_status()


def rows(folder: Path) -> Iterator[Row]:
    yield latency(folder)
    yield throughput()
    yield from reading(folder, "SQLite", [sqlite_url(folder / f"{name}.db") for name in ("few", "many")])
    with running_postgresql() as server:
        yield from reading(folder, "PostgreSQL", [server.url(server.new_database()) for _ in range(2)])


def main() -> None:
    seriatim.warm_up()
    with tempfile.TemporaryDirectory() as folder:
        print_table(rows(Path(folder)))


if __name__ == "__main__":
    main()
