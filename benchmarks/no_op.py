"""The service's peer: a Celery task that does nothing, with its result kept in the broker."""

import sys

from celery import Celery

TASK = "no_op"


def _nothing() -> None:
    pass


def no_op_app(url: str) -> Celery:
    app = Celery(broker=url, backend=url, set_as_current=False)
    app.task(name=TASK)(_nothing)
    return app


if __name__ == "__main__":
    no_op_app(sys.argv[1]).worker_main(["worker", "--concurrency=1", "--without-gossip", "--without-mingle"])
