"""Tables that refer to assets in sequence: correlations between one and the next, and the user's own plans."""

from typing import Any

from seriatim.readers import values
from seriatim.readers.tables.cells import Cell, Entry, Sourced
from seriatim.readers.tables.columns import body, choose_columns
from seriatim.readers.tables.draft import Draft
from seriatim.readers.tables.headers import Table
from seriatim.readers.tables.headings import Heading, is_figure
from seriatim.readers.tables.layout import Layout
from seriatim.readers.values import quoted

Rule = dict[str, Sourced | None]

_RHO = Heading("setting", "correlation", "correlation")
_ANY = ("any", "all", "*")


def matrix_rules(table: Table, draft: Draft) -> list[Rule]:
    """The row is the asset that leaves, and the column the one that follows it."""
    sheet = table.sheet
    label_column = min(sheet.rows[table.rows[0]]) if table.rows else 0
    successors = {column: draft.name_in(cell) for column, cell in table.header.items() if column > label_column}
    rules: dict[tuple[str, str], Rule] = {}
    for number in table.rows:
        label = Cell.at(sheet, number, label_column)
        for column in sorted(sheet.rows[number].keys() & successors.keys()):
            cell, leaving, following = Cell.at(sheet, number, column), draft.name_in(label), successors[column]
            if label.blank and not is_figure(cell.value):
                continue
            if (leaving.value, following.value) in rules:
                draft.notes.fault(
                    cell, f"{quoted(leaving.value)} to {quoted(following.value)} is given twice; keep one"
                )
            rho = draft.notes.read(Entry(_RHO, cell), values.share)
            rules[leaving.value, following.value] = {"from": leaving, "to": following, "rho": rho}
    order = {name.value: column for column, name in successors.items()}
    crossing = [pair for pair in rules if pair[0] != pair[1] and pair[0] in order]
    sides = {order[leaving] < order[following] for leaving, following in crossing}
    diagonal = [rule["rho"] for pair, rule in rules.items() if pair[0] == pair[1]]
    corner = Cell.at(sheet, min(cell.row for cell in table.header.values()), label_column)
    if len(diagonal) > 1 and all(rho and rho.value == 1 for rho in diagonal):
        draft.notes.warn(
            corner,
            "the diagonal of 1 says that an asset and its replacement of the same type move in perfect step. "
            "If that is not meant, give their real correlation.",
        )
    if len(sides) == 1 and len(diagonal) == len(order) and len(crossing) * 2 == len(order) * (len(order) - 1):
        draft.notes.warn(corner, "half of the matrix is blank and was filled in from the other half.")
        rules |= {
            (b, a): {"from": rules[a, b]["to"], "to": rules[a, b]["from"], "rho": rules[a, b]["rho"]}
            for a, b in crossing
        }
    return list(rules.values())


def listed_rules(table: Table, layout: Layout, draft: Draft) -> list[Rule]:
    keys = ("from", "to", "from_life", "to_life", "at", "correlation")
    columns = choose_columns(table, draft.notes, lambda _, heading: heading if heading.name in keys else None)
    rules = []
    for number, _ in body(table, layout, draft.notes, None):
        rule: Rule = {}
        for column, (heading, _) in columns.items():
            cell = Cell.at(table.sheet, number, column)
            if heading.name == "correlation":
                rule["rho"] = draft.notes.read(Entry(heading, cell), values.share)
            elif cell.blank or (cell.text.lower() in _ANY and cell.text.casefold() not in draft.assets):
                continue
            elif heading.name in ("from", "to"):
                rule[heading.name] = draft.name_in(cell)
            else:
                rule[heading.name] = draft.notes.read(Entry(heading, cell), values.whole)
        rules.append(rule)
    return rules


def add_plans(table: Table, layout: Layout, draft: Draft, plans: dict[str, list[dict[str, Any]]]) -> None:
    """A row for each step, in order. A row without a plan's name goes on with the plan above."""
    roles = ("plan", "asset", "life", "start")
    columns = choose_columns(table, draft.notes, lambda _, heading: heading if heading.role in roles else None)
    where = {entry.heading.role: column for column, entry in columns.items()}
    name = None
    for number, row in body(table, layout, draft.notes, where["life"]):
        entries = {role: Entry(columns[at].heading, Cell.at(table.sheet, number, at)) for role, at in where.items()}
        if where["plan"] in row or name is None:
            name = draft.notes.read(entries["plan"], values.text)
        if name is None or not row.keys() & {where["asset"], where["life"]}:
            continue
        asset = draft.notes.read(entries["asset"], values.text)
        step = {"asset": asset and draft.name_in(asset.cell), "life": draft.notes.read(entries["life"], values.whole)}
        if where.get("start") in row:
            step["start"] = draft.notes.read(entries["start"], values.whole)
        plans.setdefault(name.value, []).append(step)
