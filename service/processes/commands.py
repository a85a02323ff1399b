"""Programs that cannot outlive the process that started them, even if that is killed with SIGKILL."""

import os
import signal
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress


class Lifeline:
    """A shell, in a process group of its own, that runs `script` when its input closes: the kernel closes it if we die.

    Linux's parent-death signal would miss grandchildren, and macOS has none.
    """

    def __init__(self, script: str, environment: Mapping[str, str] | None = None) -> None:
        self._shell = subprocess.Popen(
            ["/bin/sh", "-c", f"trap '' HUP INT TERM; read -r line; {script}"],
            stdin=subprocess.PIPE,
            env={"PATH": os.defpath, **(environment or {})},
            process_group=0,
        )
        self.process_group = self._shell.pid

    def close(self) -> None:
        self._shell.communicate()


class Command:
    """A supervised program. It shares a process group with its children and with a lifeline that kills the group."""

    def __init__(self, name: str, arguments: Sequence[str], environment: Mapping[str, str]) -> None:
        self.name = name
        self._arguments, self._environment = arguments, environment
        self._running: tuple[subprocess.Popen[bytes], Lifeline] | None = None

    def start(self) -> None:
        lifeline = Lifeline("kill -s KILL 0")
        process = subprocess.Popen(
            self._arguments, stdin=subprocess.DEVNULL, env=self._environment, process_group=lifeline.process_group
        )
        self._running = process, lifeline

    def exit_code(self) -> int | None:
        return self._running[0].poll() if self._running else 0

    def ask_to_stop(self) -> None:
        if self._running:
            self._running[0].terminate()

    def kill(self) -> None:
        if self._running:
            (process, lifeline), self._running = self._running, None
            with suppress(ProcessLookupError, PermissionError):  # macOS gives the second for a group of zombies.
                os.killpg(lifeline.process_group, signal.SIGKILL)
            process.wait()
            lifeline.close()
