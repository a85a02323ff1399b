"""report.xlsx: the result and its inputs, as formatted numbers with native charts."""

import io
from typing import Any

import xlsxwriter

from seriatim.document.problem import ProblemDocument
from seriatim.reports import headline, input_tables, palette, result_tables, workbook_charts
from seriatim.reports.marks import asset_keys, marked_plans, telling_range
from seriatim.reports.sheet import Sheet
from seriatim.reports.table import Cell, Number, Table
from seriatim.reports.wording import Wording
from seriatim.result import Result


def write(document: ProblemDocument, result: Result) -> bytes:
    words = Wording.of(document, result)
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": headline.title(document, result)})
        _summary(Sheet(book, "Summary", words), document, result)
        _plan(Sheet(book, "Plan", words), document, result)
        if result.cash_flows:
            _cash_flows(Sheet(book, "Cash flows", words), result)
        if words.periods_per_year > 1:
            _tables(book, f"By {words.period}", words, result_tables.cash_flows(result, words, by_period=True))
        _risk(Sheet(book, "Risk", words), result)
        if result.economic_lives:
            _lives(Sheet(book, "Asset lives", words), result)
        _tables(book, "Sensitivity", words, result_tables.flips("How sure is the decision?", result.sensitivity or []))
        _tables(book, "Values tried", words, result_tables.sensitivity(result, words))
        choices = (result_tables.alternatives, result_tables.savings, result_tables.runners_up)
        _tables(book, "Other choices", words, *(table(result, words) for table in choices))
        _tables(book, "Methods", words, result_tables.methods(result, words))
        inputs = (input_tables.settings, input_tables.assets, input_tables.correlation_rules, input_tables.own_plans)
        _tables(book, "Inputs", words, *(table(document, words) for table in inputs))
        amounts = (input_tables.streams, input_tables.present_values)
        _tables(book, "Input amounts", words, *(table(document, words) for table in amounts))
    return output.getvalue()


def _tables(book: Any, name: str, words: Wording, *tables: Table) -> None:
    """A sheet of those `tables` that have rows, if any has."""
    if filled := [table for table in tables if table.rows]:
        sheet = Sheet(book, name, words)
        placed = [sheet.table(table) for table in filled]
        if len(placed) == 1:
            sheet.cells.freeze_panes(placed[0].row + 1, 0)
            sheet.cells.repeat_rows(placed[0].row)


def _summary(sheet: Sheet, document: ProblemDocument, result: Result) -> None:
    words, plan = sheet.words, result.plan
    for column, width in enumerate((32, 18, 60)):
        sheet.widen(column, width)
    sheet.paragraph(headline.title(document, result), columns=3, bold=True, font_color=palette.MUTED)
    sheet.paragraph(headline.sentence(result, words), columns=3, size=18, bold=True)
    verdict = "Proved optimal." if result.optimal else "Not proved optimal."
    sheet.paragraph(f"{verdict} {headline.proof(result, words)}", columns=3)
    if trade_off := headline.risk_trade_off(result, words):
        sheet.paragraph(trade_off, columns=3)
    sheet.row += 1
    rows: list[list[Cell]] = [
        [figure.label, figure.number, figure.note] for figure in headline.key_figures(document, result, words)
    ]
    if words.weighs_risk:
        rows.append([words.adjusted, words.adjusted_cell(plan), "the sure amount that you would rate the same"])
    rows.append(["Net present value", Number(plan.mean), "expected, with costs as negative amounts"])
    sheet.table(Table("Key figures", ["Figure", "Amount", "Meaning"], rows))
    if result.warnings:
        sheet.title("Worth checking")
        for warning in result.warnings:
            sheet.paragraph(warning, columns=3)
        sheet.row += 1
    sheet.paragraph(f"Solved by Seriatim {result.version}.", columns=3, font_color=palette.MUTED)


def _plan(sheet: Sheet, document: ProblemDocument, result: Result) -> None:
    chart_row = sheet.leave_room_for_chart()
    sheet.widen(0, 36)
    steps = sheet.table(result_tables.steps(result, sheet.words))
    keys = asset_keys(result)
    colours = [keys[step.asset].colour if step.asset in keys else palette.GREY for step in result.plan.steps]
    workbook_charts.timeline(sheet, chart_row, steps, colours, document.horizon)


def _cash_flows(sheet: Sheet, result: Result) -> None:
    items = result_tables.cash_flow_items(result.cash_flows.years if result.cash_flows else [])
    table = result_tables.cash_flows(result, sheet.words)
    if not items:
        sheet.table(table)
        return
    chart_row = sheet.leave_room_for_chart()
    workbook_charts.cash_flows(sheet, chart_row, sheet.table(table), items)


def _risk(sheet: Sheet, result: Result) -> None:
    words, marks = sheet.words, marked_plans(result)
    if not any(plan.std for plan in (*(result.frontier or []), *(marked.plan for marked in marks))):
        sheet.table(result_tables.compared(marks, words, keyed=False))
        return
    chart_row = sheet.leave_room_for_chart()
    compared = sheet.table(result_tables.compared(marks, words))
    sheet.table(result_tables.outcomes(marks, words))
    efficient = None
    if result.frontier:
        # An empty first column lines its figures up with those of the tables above.
        table = result_tables.frontier(result, words)
        efficient = sheet.table(Table(table.title, ["", *table.headings], [[None, *row] for row in table.rows]))
    workbook_charts.frontier(sheet, chart_row, compared, efficient, marks)


def _lives(sheet: Sheet, result: Result) -> None:
    chart_row = sheet.leave_room_for_chart()
    best = result_tables.economic_lives(result, sheet.words)
    sheet.table(Table(best.title, best.headings[1:], [row[1:] for row in best.rows]))
    by_life = result_tables.annual_by_life(result, sheet.words)
    if by_life.rows:
        keys = asset_keys(result)
        colours = [keys[name].colour for name in by_life.headings[1:]]
        charted = telling_range([asset for name, asset in (result.economic_lives or {}).items() if name in keys])
        workbook_charts.lives(sheet, chart_row, sheet.table(by_life), colours, charted)
