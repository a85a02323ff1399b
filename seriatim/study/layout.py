"""What the study's tables and plots share: names, selections of trials, and Markdown that also reads in a terminal."""

import textwrap
from collections.abc import Iterable, Sequence

from seriatim.study.trial import BLIND, Trial

LABELS = {
    "exact": "Exact",
    "heuristic": "UTIL",
    "trad": "TRAD",
    "ev": "EV",
    "cme": "CME",
    "random": "Random",
    BLIND: "Ignoring correlation",
    "bounds": "Both bounds",
    "min_variance": "Minimum variance",
    "independent": "Independent",
    "tighter": "The tighter",
}
_NOTE_WIDTH = 100


def select(trials: Iterable[Trial], correlation: str, utility: str | None = None) -> list[Trial]:
    return [
        trial for trial in trials if trial.case.correlation == correlation and utility in (None, trial.utility["type"])
    ]


def present(values: Iterable[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def section(title: str, note: str, headings: Sequence[str], rows: Sequence[Sequence[str]], *, words: int) -> str:
    """The first `words` columns hold words, and the rest figures."""
    widths = [max(3, *map(len, column)) for column in zip(headings, *rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        aligned = (f"{cell:{'<' if index < words else '>'}{widths[index]}}" for index, cell in enumerate(cells))
        return f"| {' | '.join(aligned)} |"

    rule = ["-" * (width - 1) + ("-" if index < words else ":") for index, width in enumerate(widths)]
    return (
        "\n".join(
            [
                f"### {title}",
                "",
                *([textwrap.fill(note, _NOTE_WIDTH), ""] if note else []),
                *map(line, [headings, rule, *rows]),
            ]
        )
        + "\n"
    )
