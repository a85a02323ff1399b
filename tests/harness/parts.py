"""The API and the worker, each by itself."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import httpx
import psutil

from service.api.app import create_app
from service.api.context import Context
from service.settings import load_settings
from tests.harness.caller import Caller
from tests.harness.processes import SERIATIM, Process, alive, free_port

_SCRIPTED = (sys.executable, "-P", str(Path(__file__).with_name("scripted.py")))


class Api(Process):
    def __init__(self, folder: Path, env: Mapping[str, object]) -> None:
        port = free_port()
        self.url = f"http://127.0.0.1:{port}"
        super().__init__([*SERIATIM, "api", f"--port={port}"], folder / f"api-{port}.log", env)

    def wait_until_ready(self) -> None:
        self.wait_for(lambda: status_of(f"{self.url}/healthz") == 200, "the API")


class Worker(Process):
    """`scripted` gives it the solver in scripted.py."""

    def __init__(self, log_file: Path, env: Mapping[str, object], *, processes: int = 1, scripted: bool = True) -> None:
        super().__init__([*(_SCRIPTED if scripted else SERIATIM), "worker", f"--workers={processes}"], log_file, env)

    def wait_until_ready(self) -> None:
        self.wait_for(lambda: "worker ready" in self.log(), "the worker")

    def pool_processes(self) -> list[psutil.Process]:
        """Celery's children, which are the worker's only grandchildren."""
        parts = psutil.Process(self.popen.pid).children()
        return [process for part in parts if alive(part) for process in part.children() if alive(process)]


class ApiInProcess(Caller):
    def __init__(self, shared: Context, key: str | None) -> None:
        self.shared, self.app = shared, create_app(shared)
        super().__init__(key=key, transport=httpx.WSGITransport(self.app))


@contextmanager
def api_in_process(key: str | None = None, *, exposed: bool = False, **settings: Any) -> Iterator[ApiInProcess]:
    """A caller of the real application, with no server in between."""
    patient = load_settings(**{"database_timeout": 30} | settings)
    with closing(Context(patient, exposed=exposed)) as shared, ApiInProcess(shared, key) as caller:
        yield caller


def status_of(url: str) -> int | None:
    try:
        return httpx.get(url, trust_env=False, verify=False, timeout=30).status_code
    except httpx.TransportError:
        return None
