"""One structured line per event on standard error, ours and our libraries' alike."""

import json
import logging
import sys

import structlog
from structlog.typing import EventDict, Processor

from service.settings import Settings

# Their routine messages repeat ours, without the job's id.
_CHATTY = (
    "alembic",
    "celery",
    "gunicorn.error",
    "httpcore",
    "httpx",
    "kombu",
    "matplotlib",
    "multiprocessing",
    "numba",
    "PIL",
)

log: structlog.stdlib.BoundLogger = structlog.get_logger("seriatim")


def _json_line(_: object, __: str, entry: EventDict) -> str:
    return json.dumps({**dict.fromkeys(("timestamp", "level", "event")), **entry}, default=repr)


def configure_logging(settings: Settings) -> None:
    """Both formats escape control characters in values, so nothing that a user typed can forge a line."""
    for_people = settings.log_format == "text" or (settings.log_format == "auto" and sys.stderr.isatty())
    shared: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.stdlib.add_log_level,
        structlog.stdlib.add_logger_name,
        structlog.processors.TimeStamper(fmt="iso", utc=True),
        structlog.processors.format_exc_info,
    ]
    renderer: Processor = (
        structlog.dev.ConsoleRenderer(
            colors=False, repr_native_str=True, pad_event_to=18, exception_formatter=structlog.dev.plain_traceback
        )
        if for_people
        else _json_line
    )
    structlog.configure(
        processors=[*shared, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        logger_factory=structlog.stdlib.LoggerFactory(),
        wrapper_class=structlog.make_filtering_bound_logger(settings.log_level),
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(processor=renderer, foreign_pre_chain=shared))
    logging.basicConfig(handlers=[handler], level=settings.log_level.upper(), force=True)
    logging.captureWarnings(True)
    for name in _CHATTY:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))
