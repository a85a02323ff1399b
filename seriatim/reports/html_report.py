"""report.html: one file that needs nothing else. The page at `/` shows the same article."""

from functools import cache
from importlib.resources import files

import jinja2
from markupsafe import Markup

from seriatim.document.problem import ProblemDocument
from seriatim.reports import headline, input_tables, palette, result_tables
from seriatim.reports.charts import cash_flows, lives, risk, sensitivity, timeline
from seriatim.reports.charts.canvas import NARROW, WIDE, house_style
from seriatim.reports.marks import MarkedPlan, asset_keys, main_rivals, marked_plans
from seriatim.reports.table import Key, Label, Number
from seriatim.reports.wording import Wording
from seriatim.result import Result, Sensitivity

_MOST_INPUTS_CHARTED = 8


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("seriatim.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.tests |= {
        "figure": lambda cell: isinstance(cell, Number),
        "key": lambda cell: isinstance(cell, Key),
        "label": lambda cell: isinstance(cell, Label),
    }
    environment.globals |= {"headline": headline, "inputs": input_tables, "palette": palette, "tables": result_tables}
    return environment.get_template("report.html")


def write(document: ProblemDocument, result: Result) -> bytes:
    words = Wording.of(document, result)
    marks = marked_plans(result)
    with house_style():
        charts = _charts(result, marks, words)
    page = _template().render(
        document=document,
        result=result,
        words=words,
        marks=marks,
        rivals=main_rivals(marks),
        charts=charts,
        telling_inputs=_telling_inputs(result),
        stylesheet=Markup(files("seriatim.reports").joinpath("templates/report.css").read_text(encoding="utf-8")),
    )
    return page.encode()


def _charts(result: Result, marks: list[MarkedPlan], words: Wording) -> dict[str, list[Markup]]:
    """Each chart that has something to show. Those that span the page are drawn again for a phone."""
    charts = {"timeline": [timeline.draw(result, words, width) for width in (WIDE, NARROW)]}
    if result.cash_flows:
        charts["cash_flows"] = [cash_flows.draw(result.cash_flows.years, words, width) for width in (WIDE, NARROW)]
    frontier = result.frontier or []
    if any(plan.std for plan in (*frontier, *(marked.plan for marked in marks))):
        charts["frontier"] = [risk.draw_frontier(frontier, marks, words)]
    if any(marked.plan.std for marked in main_rivals(marks)):
        charts["distribution"] = [risk.draw_distribution(main_rivals(marks), words)]
    economic_lives = result.economic_lives or {}
    if assets := [(economic_lives[name], key) for name, key in asset_keys(result).items() if name in economic_lives]:
        charts["lives"] = [lives.draw(assets, words)]
    charts["sensitivity"] = [sensitivity.draw(varied, words) for varied in _telling_inputs(result)]
    return charts


def _telling_inputs(result: Result) -> list[Sensitivity]:
    """The varied inputs to chart, starting with those that most easily change the decision."""

    def steadiness(varied: Sensitivity) -> float:
        # Only the factors on streams share a scale. A setting that can flip the decision is always worth a row.
        distances = (abs(flip.value - 1) if varied.unit == "factor" else 0.0 for flip in varied.flips)
        return min(distances, default=float("inf"))

    tried = [varied for varied in result.sensitivity or [] if len(varied.points) > 1]
    return sorted(tried, key=steadiness)[:_MOST_INPUTS_CHARTED]
