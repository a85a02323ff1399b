"""The inner loops, written as plain Python and compiled by numba when that pays.

Loading numba takes longer than solving a textbook problem, and the first compilation far longer. So small calls are
interpreted until they have cost about as much as loading would. The source is the same, and so are the results.
"""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, ParamSpec, TypeVar

import numpy as np

from seriatim.solvers.kernels import envelope, labels, periods

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")

_HELPERS = (
    envelope.upper_envelope,
    envelope.sort_by_slope,
    envelope.find_contenders,
    labels.bound_on_edge,
    labels.bound_in_polygon,
)
_ENTRY_POINTS = (
    envelope.backward_pass,
    labels.bound_between,
    labels.tightest_screen,
    labels.extend_labels,
    periods.longest_paths,
    periods.undominated_extensions,
    periods.steepest_rises,
)
_MOST_INTERPRETED_OPTIONS = 1_000
_MOST_INTERPRETED_SECONDS = 0.5


class _Runner:
    def __init__(self) -> None:
        self.compiled: dict[Callable[..., Any], Callable[..., Any]] = {}
        self.seconds_interpreting = 0.0
        self.seconds_compiling = 0.0
        self._lock = threading.Lock()

    def interpret(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        began = time.perf_counter()
        with np.errstate(all="ignore"):
            returned = kernel(*arguments)
        self.seconds_interpreting += time.perf_counter() - began
        return returned

    def first_call(self, kernel: Callable[..., Any], *arguments: Any) -> Any:
        import numba

        with self._lock:
            if kernel not in self.compiled:
                began = time.perf_counter()
                if not self.compiled:
                    for helper in _HELPERS:
                        numba.extending.register_jitable(error_model="numpy")(helper)
                self.compiled[kernel] = _compile(kernel, tuple(map(numba.typeof, arguments)))
                self.seconds_compiling += time.perf_counter() - began
        return self.compiled[kernel](*arguments)


def _compile(kernel: Callable[..., Any], signature: tuple[Any, ...]) -> Callable[..., Any]:
    import numba

    # Without the interpreter lock, a worker's heartbeat thread goes on while a kernel runs.
    jit = partial(numba.njit, [signature], nogil=True, error_model="numpy")
    compiled: Callable[..., Any]
    try:
        compiled = jit(cache=True)(kernel)
    except (RuntimeError, OSError):
        # Neither the install nor the user's cache folder can be written.
        compiled = jit(cache=False)(kernel)
    return compiled


_runner = _Runner()


def ready(kernel: Callable[_Arguments, _Returned], size: int) -> Callable[_Arguments, _Returned]:
    """`kernel`, to be called once with positional arguments on about `size` items."""
    if kernel in _runner.compiled:
        return _runner.compiled[kernel]
    is_small = size <= _MOST_INTERPRETED_OPTIONS and _runner.seconds_interpreting < _MOST_INTERPRETED_SECONDS
    return partial(_runner.interpret if is_small else _runner.first_call, kernel)


def stop_interpreting() -> None:
    _runner.seconds_interpreting = _MOST_INTERPRETED_SECONDS


def uncompiled() -> list[str]:
    return [kernel.__name__ for kernel in _ENTRY_POINTS if kernel not in _runner.compiled]


def clock() -> float:
    """Seconds, standing still during compilation: that is not charged to anyone's time limit."""
    return time.perf_counter() - _runner.seconds_compiling
