"""The API under gunicorn."""

import logging
import socket
import struct
from typing import Any

from celery.platforms import set_pdeathsig
from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from service.addresses import Address
from service.api.app import create_app
from service.api.context import Context
from service.logs import log
from service.settings import Settings

# Threads beyond those that waiting requests may hold. They are made only when needed.
_FREE_THREADS = 64
_SILENT_CLIENT_SECONDS = 30
_GRACE_SECONDS = 5


class _Logger(Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        """Leaves gunicorn's messages to the handler that formats ours."""
        self.loglevel = logging.WARNING
        self.error_log.propagate = True


class _Server(BaseApplication):  # type: ignore[misc]
    """Unlike gunicorn's own command, it neither reads gunicorn.conf.py nor imports from the current folder."""

    def __init__(self, settings: Settings, address: Address) -> None:
        self._settings, self._address = settings, address
        super().__init__()

    def load_config(self) -> None:
        threads = self._settings.max_waiting + _FREE_THREADS
        configuration = {
            "bind": self._address.host_and_port,
            "workers": self._settings.api_processes,
            "worker_class": "gthread",
            "threads": threads,
            "worker_connections": threads + 500,
            "graceful_timeout": _GRACE_SECONDS,
            "timeout": 120,
            # Longer than clients and proxies keep an idle connection, so that they close it first.
            "keepalive": 75,
            "control_socket_disable": True,
            "logger_class": _Logger,
            "when_ready": self._when_ready,
            "post_fork": lambda _server, _worker: set_pdeathsig("SIGKILL"),
            "post_worker_init": _release_waiters_on_stop,
        }
        for name, value in configuration.items():
            if name in self.cfg.settings:  # Older releases have no control socket.
                self.cfg.set(name, value)

    def load(self) -> Flask:
        shared = Context(self._settings, exposed=self._address.exposed)
        shared.broker.wake_workers(1)  # Sets Celery up now, so that the first submission does not have to.
        return create_app(shared)

    def _when_ready(self, server: Any) -> None:
        # Connections inherit these. Without them a client that falls silent in mid-request keeps a thread for ever.
        for listener in server.LISTENERS:
            for option in (socket.SO_RCVTIMEO, socket.SO_SNDTIMEO):
                listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", _SILENT_CLIENT_SECONDS, 0))
        log.info("api listening", url=self._address.url)


def _release_waiters_on_stop(worker: Any) -> None:
    worker.wsgi.extensions["seriatim"].waiting_room.serving = lambda: worker.alive


def run_api(settings: Settings, address: Address) -> None:
    _Server(settings, address).run()
