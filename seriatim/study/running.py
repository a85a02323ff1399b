"""Spreads the study's problems over the machine's cores."""

import gc
import multiprocessing
import os
import random
import signal
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor

from seriatim.cores import usable_cores
from seriatim.study.design import Case
from seriatim.study.trial import Trial, run_case
from seriatim.warming import warm_up


def run_cases(
    cases: Sequence[Case], workers: int | None = None, progress: Callable[[float, str], None] | None = None
) -> list[Trial]:
    """The trials, in the order of `cases` however many `workers` there are. The default is one for each core."""
    warm_up()
    # Run in the design's order, a change in the machine's load would pass for an effect of some factor on CPU time.
    shuffled = random.Random(0).sample(cases, len(cases))
    trials: dict[str, list[Trial]] = {}
    pool = ProcessPoolExecutor(min(workers or usable_cores(), len(cases)), initializer=_start_worker)
    try:
        for case, of_case in zip(shuffled, pool.map(run_case, shuffled), strict=True):
            trials[case.name] = of_case
            if progress:
                progress(len(trials) / len(cases), f"{len(trials):,} of {len(cases):,} problems")
    finally:
        pool.shutdown(cancel_futures=True)
    return [trial for case in cases for trial in trials[case.name]]


def _start_worker() -> None:
    # Ctrl-C is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    # Where workers are spawned and not forked, loading the kernels must not count as a method's time.
    warm_up()
    # Nor must a collection that walks through all of numba, which takes longer than any solve.
    gc.freeze()


def _exit_with_parent() -> None:
    """A pool's workers would otherwise wait for ever on a parent that was killed."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
