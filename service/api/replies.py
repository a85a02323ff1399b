"""JSON replies, with the entity tags that let a poll cost almost nothing."""

import hashlib
from collections.abc import Callable

from flask import Response, request


def json_reply(text: str, status: int = 200) -> Response:
    return Response(text + "\n", status, mimetype="application/json")


def caller_has(state: str) -> bool:
    return request.if_none_match.contains_weak(_tag(state))


def tagged_reply(state: str, body: Callable[[], str], status: int = 200) -> Response:
    """`state` is whatever can change in the body, which is built only if the caller does not have it."""
    unchanged = request.method != "POST" and caller_has(state)
    reply = Response(status=304) if unchanged else json_reply(body(), status)
    reply.set_etag(_tag(state))
    reply.headers["Cache-Control"] = "private, no-cache"
    return reply


def _tag(state: str) -> str:
    return hashlib.blake2b(state.encode(), digest_size=12).hexdigest()
