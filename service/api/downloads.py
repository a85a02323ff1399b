"""Routes that give a job's problem and its reports."""

import json
from typing import Literal

from flask import Blueprint, Response

from seriatim.document.problem import ProblemDocument
from seriatim.reports import MEDIA_TYPES, render
from seriatim.result import Result
from service.api.context import context
from service.api.jobs import callers_job
from service.api.replies import json_reply
from service.refusals import NoResult
from service.store.jobs import problem_json, result_json
from service.store.tables import UNFINISHED

blueprint = Blueprint("downloads", __name__, url_prefix="/v1/jobs/<id:job_id>")

_REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'self'"


@blueprint.get("/problem")
def get_problem(job_id: str) -> Response:
    return json_reply(problem_json(context().database, callers_job(job_id).id))


@blueprint.get("/plan.csv")
def get_plan_csv(job_id: str) -> Response:
    return _report(job_id, "csv", f"attachment; filename=plan-{job_id[:8]}.csv")


@blueprint.get("/report.xlsx")
def get_report_xlsx(job_id: str) -> Response:
    return _report(job_id, "xlsx", f"attachment; filename=report-{job_id[:8]}.xlsx")


@blueprint.get("/report.html")
def get_report_html(job_id: str) -> Response:
    reply = _report(job_id, "html", f"inline; filename=report-{job_id[:8]}.html")
    reply.headers["Content-Security-Policy"] = _REPORT_POLICY
    return reply


def _report(job_id: str, kind: Literal["html", "xlsx", "csv"], disposition: str) -> Response:
    shared, job = context(), callers_job(job_id)
    if job.status != "succeeded":
        remedy = "wait until it has succeeded" if job.status in UNFINISHED else "only a job that succeeded has reports"
        raise NoResult(f"the job's status is {job.status}; {remedy}")
    with shared.heavy_work():
        document = ProblemDocument.model_validate(json.loads(problem_json(shared.database, job.id)))
        report = render(kind, document, Result.from_dict(json.loads(result_json(shared.database, job.id))))
    return Response(report, content_type=MEDIA_TYPES[kind], headers={"Content-Disposition": disposition})
