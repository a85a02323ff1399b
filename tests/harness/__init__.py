"""Real servers, brokers and databases for tests and benchmarks, all on loopback and all ended afterwards."""

from tests.harness.processes import wait_until
from tests.harness.server import running_server

__all__ = ["running_server", "wait_until"]
