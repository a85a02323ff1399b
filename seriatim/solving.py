"""`solve`: shares the time limit among the methods, and gathers what they find into a result."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from itertools import accumulate, pairwise
from typing import Any

from seriatim.analysis.explanation import explain
from seriatim.analysis.sensitivity import analyse_sensitivity
from seriatim.comparison import Comparison
from seriatim.document.messages import quote, suggestion
from seriatim.document.problem import METHODS
from seriatim.errors import Fault, InvalidProblem
from seriatim.problem import Problem
from seriatim.result import Result
from seriatim.solvers.budget import DEFAULT_MEMORY_LIMIT, Budget
from seriatim.solvers.counting import no_feasible_plan
from seriatim.solvers.frontier import including
from seriatim.valuation import own_plans
from seriatim.version import __version__

# In the order run: each stage's share of the time that is left, and its weight in the progress reported.
# `exact` goes first, so that no slow comparison can cost the user the optimum.
_STAGES = {
    "exact": (0.8, 3),
    "ev": (0.5, 1),
    "trad": (0.5, 1),
    "random": (0.5, 1),
    "cme": (0.5, 1),
    "heuristic": (0.5, 6),
    "bounds": (0.5, 2),
    "frontier": (0.5, 2),
    "analysis": (0.5, 2),
    "sensitivity": (1.0, 20),
}


def solve(
    problem: Problem,
    methods: Iterable[str] | None = None,
    *,
    time_limit: float | None = None,
    sensitivity: bool | None = None,
    cancel: Callable[[], bool] | None = None,
    progress: Callable[[float, str], None] | None = None,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
) -> Result:
    """Find the best plan. `methods`, `time_limit` (seconds) and `sensitivity` override the document's `options`.

    At the time limit, or at `memory_limit` (bytes of working memory), the result has the best plan so far and a true
    upper bound. `cancel` is polled often, and a true answer raises `Cancelled`. `progress` is told the fraction done
    and the stage. Raises `NoFeasiblePlan`, `NegativeVariance` or `Insolvent` if the problem has that fault.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"solve needs a Problem, not a {type(problem).__name__}; get one from parse or load")
    options = problem.document.options
    stages = _stages(options.methods if methods is None else methods)
    stages += ["sensitivity"] * (options.sensitivity if sensitivity is None else sensitivity)
    if time_limit is not None and not time_limit > 0:
        raise InvalidProblem([Fault("/options/time_limit", f"is {time_limit}; give a number of seconds above 0")])
    if not problem.partial_plans[-1]:
        raise no_feasible_plan(problem.graph, problem.partial_plans)

    budget = Budget(time_limit or options.time_limit, memory_limit, cancel, progress, stage=stages[0], span=(0.0, 0.0))
    marks = list(accumulate((_STAGES[name][1] for name in stages), initial=0))
    spans = dict(zip(stages, pairwise(mark / marks[-1] for mark in marks), strict=True))

    def share(name: str) -> Budget:
        return budget.share(1.0 if name == stages[-1] else _STAGES[name][0], name, spans[name])

    comparison = Comparison(problem, memory_limit)
    comparison.check_variances(budget)
    for name in stages:
        if name not in ("analysis", "sensitivity"):
            comparison.run(name, share(name))
    own = own_plans(problem)
    if "exact" in stages and not comparison.optimal:
        for path in own.values():
            comparison.offer(path)
    chosen = comparison.settle(budget.share(_STAGES["exact"][0], "exact", (0.0, 0.0)))

    parts: dict[str, Any] = {"plans": {name: comparison.plan(path) for name, path in own.items()}}
    if problem.document.name is not None:
        parts["name"] = problem.document.name
    if comparison.bounds:
        parts["bounds"] = comparison.bounds
    if comparison.frontier:
        parts["frontier"] = [comparison.plan(path) for path in including(comparison.frontier, chosen)]
    if "analysis" in stages:
        parts |= explain(comparison, chosen, own, share("analysis"))
    if "sensitivity" in stages:
        parts["sensitivity"] = analyse_sensitivity(comparison, chosen, share("sensitivity"))
    if progress:
        progress(1.0, "done")
    return Result(
        plan=comparison.plan(chosen),
        optimal=comparison.optimal,
        upper_bound=comparison.upper_bound,
        gap=comparison.upper_bound - comparison.best_value,
        # Unlike str, Decimal has no limit on digits.
        plan_count=f"{Decimal(problem.partial_plans[-1]):f}",
        methods={name: comparison.methods[name] for name in METHODS if name in comparison.methods},
        warnings=comparison.warnings,
        version=__version__,
        **parts,
    )


def _stages(methods: Iterable[str]) -> list[str]:
    named = [methods] if isinstance(methods, str) else list(methods)
    faults = [
        Fault(f"/options/methods/{index}", f"is {quote(name)}; {suggestion(str(name), METHODS)}")
        for index, name in enumerate(named)
        if name not in METHODS
    ]
    if faults or not named:
        raise InvalidProblem(faults or [Fault("/options/methods", "is an empty list; name at least one method")])
    return [name for name in _STAGES if name in named]
