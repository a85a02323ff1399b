"""An HTTP client with the few steps that tests take again and again."""

from typing import Any

import httpx
from prometheus_client.parser import text_string_to_metric_families

from service.first_problem import FIRST_PROBLEM
from tests.harness.processes import PATIENCE, wait_until

ENDED = ("succeeded", "failed", "cancelled")


def problem(name: str | None = None, **changes: Any) -> dict[str, Any]:
    return FIRST_PROBLEM | ({"name": name} if name else {}) | changes


class Caller(httpx.Client):
    def __init__(self, url: str = "http://localhost", key: str | None = None, **options: Any) -> None:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        super().__init__(base_url=url, headers=headers, trust_env=False, verify=False, timeout=PATIENCE, **options)

    def submit(self, document: dict[str, Any] | None = None, **options: Any) -> str:
        reply = self.post("/v1/jobs", json=document or problem(), **options)
        assert reply.status_code == 202, reply.text
        return str(reply.json()["id"])

    def job(self, job_id: str) -> dict[str, Any]:
        return dict(self.get(f"/v1/jobs/{job_id}").raise_for_status().json())

    def job_once(self, job_id: str, *statuses: str, **fields: Any) -> dict[str, Any]:
        """The job, as soon as it has one of these statuses (by default, has ended) and these values."""

        def arrived() -> dict[str, Any] | None:
            job = self.job(job_id)
            if job["status"] in (statuses or ENDED) and fields.items() <= job.items():
                return job
            assert job["status"] not in ENDED, f"it ended as {job}"
            return None

        return wait_until(arrived, f"job {job_id} to be {statuses or ENDED} with {fields}")

    def listed_ids(self, **parameters: Any) -> list[str]:
        return [job["id"] for job in self.get("/v1/jobs", params=parameters).raise_for_status().json()["jobs"]]

    def metrics(self) -> dict[str, float]:
        """By name, followed by the values of any labels."""
        families = text_string_to_metric_families(self.get("/metrics").raise_for_status().text)
        samples = [sample for family in families for sample in family.samples]
        return {" ".join([sample.name, *sample.labels.values()]): sample.value for sample in samples}


def refusal(reply: httpx.Response) -> tuple[int, str]:
    """The status and code of a reply that must be a well-formed problem."""
    assert reply.headers["Content-Type"] == "application/problem+json", reply.text
    body = reply.json()
    assert body["status"] == reply.status_code
    assert body["errors"]
    return reply.status_code, body["code"]
