"""The OpenAPI document. Its schemas come from the models that check requests and shape replies."""

from functools import cache
from typing import Any, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import models_json_schema

from seriatim.document.problem import ProblemDocument
from seriatim.readers import SETTINGS
from seriatim.reports import MEDIA_TYPES
from seriatim.result import Result
from seriatim.version import __version__
from service.api.health import Liveness, Readiness
from service.api.jobs import CURSOR_PATTERN, DEFAULT_PAGE, LARGEST_PAGE, JobPage
from service.api.parameters import ID_PATTERN, LONGEST_IDEMPOTENCY_KEY
from service.first_problem import FIRST_PROBLEM
from service.store.tables import Status
from service.views import Batch, JobSummary

_Json = dict[str, Any]


class Job(JobSummary):
    result: Result | None = Field(description="Null unless the job has succeeded.")


class Validation(BaseModel):
    valid: Literal[True]
    problem: ProblemDocument = Field(description="The problem as it was understood, with the settings applied.")
    warnings: list[str]


class BatchRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    problems: list[ProblemDocument] = Field(min_length=1, description="Up to 1,000, unless the operator set otherwise.")


_REFUSALS = {
    400: "The body cannot be read, or a parameter has a fault.",
    401: "Keys are on, and the key is missing, unknown or revoked.",
    403: "Keys are off, and the request names another host or comes from another site's page.",
    404: "The caller has no such job or batch.",
    409: "The job's status does not allow it.",
    413: "A size limit is passed.",
    415: "The body is compressed.",
    422: "The problem is invalid, the Idempotency-Key was used for another request, or the webhook is not allowed.",
    429: "The caller's limit on requests or on queued jobs is reached. See Retry-After.",
    503: "The database is unreachable, busy or full. See Retry-After.",
}
_BODY_REFUSALS = (400, 413, 415, 422)


def _parameter(place: str, name: str, description: str, **schema: Any) -> _Json:
    described = {"in": place, "name": name, "description": description, "required": place == "path"}
    return described | {"schema": {"type": "string"} | schema}


_ID = _parameter("path", "id", "As the reply to the submission gave it.", pattern=f"^{ID_PATTERN}$")
_PREFER = _parameter("header", "Prefer", "`wait=N` holds the reply for up to N seconds, until the work has ended.")
_IF_NONE_MATCH = _parameter("header", "If-None-Match", "An ETag. With `Prefer: wait`, any change ends the wait.")
_SUBMITTING = [
    _PREFER,
    _parameter(
        "header",
        "Idempotency-Key",
        "The same key with the same request gives what the first made.",
        minLength=1,
        maxLength=LONGEST_IDEMPOTENCY_KEY,
    ),
    _parameter("query", "webhook", "A URL to call at the end, on a host that the operator lists."),
]
_SETTINGS = [_parameter("query", name, description) for name, description in SETTINGS.items()]
_PAGING = [
    _parameter("query", "status", "Only jobs with this status.", enum=list(get_args(Status))),
    _parameter("query", "limit", f"At most {LARGEST_PAGE} are given.", type="integer", minimum=1, default=DEFAULT_PAGE),
    _parameter("query", "cursor", "The `next` of the page before.", pattern=f"^{CURSOR_PATTERN}$"),
]


def _schema(name: str) -> _Json:
    return {"$ref": f"#/components/schemas/{name}"}


def _reply(description: str, model: type[BaseModel], *headers: str) -> _Json:
    content = {"application/json": {"schema": _schema(model.__name__)}}
    listed = {name: {"required": True, "schema": {"type": "string"}} for name in headers}
    return {"description": description, "content": content, "headers": listed}


def _file(description: str, media_type: str) -> _Json:
    return {"description": description, "content": {media_type.partition(";")[0]: {}}}


def _refusal(status: int) -> _Json:
    return {"description": _REFUSALS[status], "content": {"application/problem+json": {"schema": _schema("Error")}}}


def _operation(name: str, summary: str, replies: dict[int, _Json], *refusals: int, **more: Any) -> _Json:
    replies = replies | {status: _refusal(status) for status in (*refusals, 401, 403, 429, 503)}
    responses = {str(status): replies[status] for status in sorted(replies)}
    return {"operationId": name, "summary": summary, "responses": responses, **more}


def _probe(name: str, summary: str, replies: dict[str, _Json]) -> _Json:
    return {"operationId": name, "summary": summary, "security": [], "responses": replies | {"403": _refusal(403)}}


def _problem_body() -> _Json:
    file = {"type": "string", "format": "binary"}
    form = {"type": "object", "properties": {"file": file}, "required": ["file"]}
    return {
        "required": True,
        "description": "A problem as JSON or YAML, or a table as CSV, TSV, XLSX, XLS or ODS. The content decides.",
        "content": {
            "application/json": {"schema": _schema("ProblemDocument"), "example": FIRST_PROBLEM},
            "multipart/form-data": {"schema": form},
            "application/octet-stream": {"schema": file},
        },
    }


def _life_cycle(noun: str, plural: str, model: type[BaseModel], body: _Json, settings: list[_Json]) -> _Json:
    """Submitting, polling and cancelling are alike for a job and a batch."""
    links = {
        verb: {"operationId": f"{verb}_{noun}", "parameters": {"id": "$response.body#/id"}}
        for verb in ("get", "cancel")
    }
    submitted = {
        200: _reply("It ended within `Prefer: wait`.", model, "Location", "ETag"),
        202: _reply("It is stored, and will reach one final state.", model, "Location", "ETag") | {"links": links},
    }
    polled = {200: _reply(f"The {noun}.", model, "ETag"), 304: {"description": "It still has that ETag."}}
    cancelled = {200: _reply(f"The {noun}, which has now ended.", model)}
    conflicts = (404, 409) if model is Job else (404,)
    return {
        f"/v1/{plural}": {
            "post": _operation(
                f"submit_{noun}",
                f"Submit a {noun}",
                submitted,
                *_BODY_REFUSALS,
                requestBody=body,
                parameters=_SUBMITTING + settings,
            )
        },
        f"/v1/{plural}/{{id}}": {
            "get": _operation(f"get_{noun}", f"Poll a {noun}", polled, 404, parameters=[_ID, _PREFER, _IF_NONE_MATCH])
        },
        f"/v1/{plural}/{{id}}/cancel": {
            "post": _operation(f"cancel_{noun}", f"Cancel a {noun}", cancelled, *conflicts, parameters=[_ID])
        },
    }


def _job_paths() -> _Json:
    paths = _life_cycle("job", "jobs", Job, _problem_body(), _SETTINGS)
    page = {200: _reply("A page of jobs, without their results.", JobPage)}
    paths["/v1/jobs"]["get"] = _operation("list_jobs", "List jobs", page, 400, parameters=_PAGING)
    gone = {204: {"description": "It is gone."}}
    paths["/v1/jobs/{id}"]["delete"] = _operation("delete_job", "Cancel and delete a job", gone, 404, parameters=[_ID])
    problem = {200: _reply("The problem as it was understood.", ProblemDocument)}
    paths["/v1/jobs/{id}/problem"] = {
        "get": _operation("get_problem", "Get the problem", problem, 404, parameters=[_ID])
    }
    for file, summary in (
        ("plan.csv", "Get the plan as a table"),
        ("report.xlsx", "Get the report as a workbook"),
        ("report.html", "Get the report as one printable page"),
    ):
        report = {200: _file("The file.", MEDIA_TYPES[file.partition(".")[2]])}
        name = "get_" + file.replace(".", "_")
        paths[f"/v1/jobs/{{id}}/{file}"] = {"get": _operation(name, summary, report, 404, 409, parameters=[_ID])}
    paths["/v1/validate"] = {
        "post": _operation(
            "validate_problem",
            "Check a problem and store nothing",
            {200: _reply("The problem is valid.", Validation)},
            *_BODY_REFUSALS,
            requestBody=_problem_body(),
            parameters=_SETTINGS,
        )
    }
    return paths


def _batch_paths() -> _Json:
    content = {"application/json": {"schema": _schema("BatchRequest"), "example": {"problems": [FIRST_PROBLEM]}}}
    return _life_cycle("batch", "batches", Batch, {"required": True, "content": content}, [])


def _monitoring_paths() -> _Json:
    ready = {"200": _reply("Ready.", Readiness), "503": _reply("Not ready; the body says why.", Readiness)}
    metrics = {200: _file("In Prometheus's text format.", "text/plain")}
    return {
        "/healthz": {"get": _probe("get_liveness", "Is this process alive?", {"200": _reply("It is.", Liveness)})},
        "/readyz": {"get": _probe("get_readiness", "Can the service do its work?", ready)},
        "/metrics": {"get": _operation("get_metrics", "Get the whole service's metrics", metrics)},
    }


@cache
def openapi_document() -> _Json:
    models: tuple[type[BaseModel], ...] = (Job, JobPage, Validation, BatchRequest, Batch, Liveness, Readiness)
    _, schemas = models_json_schema(
        [(model, "validation") for model in models], ref_template="#/components/schemas/{model}"
    )
    sections = {"Jobs": _job_paths(), "Batches": _batch_paths(), "Monitoring": _monitoring_paths()}
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "Seriatim",
            "version": __version__,
            "description": "Submit a replacement problem, poll its job, and get the best plan. "
            "Money is signed: rewards are positive and costs negative. A key is needed once any has been created.",
        },
        "security": [{"key": []}, {}],
        "paths": {
            path: {method: operation | {"tags": [tag]} for method, operation in operations.items()}
            for tag, paths in sections.items()
            for path, operations in paths.items()
        },
        "components": {"schemas": schemas["$defs"], "securitySchemes": {"key": {"type": "http", "scheme": "bearer"}}},
    }
