"""A problem that is ready to solve, and the two ways to get one."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from seriatim.document.problem import ProblemDocument
from seriatim.document.validation import validate
from seriatim.limits import DEFAULT_LIMITS, Limits
from seriatim.model.build import build_graph, build_utility, first_offers
from seriatim.model.cautions import cautions
from seriatim.model.options import asset_options
from seriatim.solvers.baselines import FirstOffer
from seriatim.solvers.counting import count_plans
from seriatim.solvers.graph import OptionGraph
from seriatim.solvers.utility import Utility


@dataclass(frozen=True, eq=False)
class Problem:
    """A validated document with its options built. Get one from `parse` or `load`; it can be solved many times.

    `document` and `warnings` are for callers. The other attributes are the solvers' and may change.
    """

    document: ProblemDocument = field(repr=False)
    warnings: tuple[str, ...]
    graph: OptionGraph = field(repr=False)
    utility: Utility = field(repr=False)
    first_offers: list[FirstOffer] = field(repr=False)
    partial_plans: list[int] = field(repr=False)
    """For each period, how many partial plans end there."""


def build(document: ProblemDocument, warnings: Iterable[str] = ()) -> Problem:
    options = [asset_options(document, asset) for asset in document.assets]
    graph = build_graph(document, options)
    return Problem(
        document,
        (*warnings, *cautions(document, options)),
        graph,
        build_utility(document),
        first_offers(document, options),
        count_plans(graph),
    )


def parse(document: Any, *, limits: Limits = DEFAULT_LIMITS, warnings: Iterable[str] = ()) -> Problem:
    """Check a problem document, given as parsed JSON, and build its options.

    `warnings` are passed on to the result. Raises `InvalidProblem` with every fault, or `TooLarge`.
    """
    return build(validate(document, limits), warnings)


def load(path: str | PathLike[str], *, limits: Limits = DEFAULT_LIMITS, **settings: str | float) -> Problem:
    """Read a problem from JSON, YAML, CSV or a workbook. `settings`, such as `horizon=10`, win over the file."""
    from seriatim.readers import read_file

    reading = read_file(Path(path), settings=settings, limits=limits)
    return build(reading.validated, reading.warnings)
