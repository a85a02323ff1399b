"""Files for the readers' tests, written by libraries that share no code with the readers."""

import io
import textwrap
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, style, table, text

from seriatim.errors import InvalidProblem
from seriatim.readers import read

VANS = [
    ["asset", "year", "price", "costs", "revenue", "resale"],
    ["Diesel", 1, 48000, 6600.5, 1000, 38000],
    ["Diesel", 2, None, 6900, 900, 28000],
    ["Électrique", 1, 56000, 3000, 1000, 41000],
    ["Électrique", 2, None, 3100, 950, 30000],
]
DIESEL = {
    "name": "Diesel",
    "cash_flows": {
        "price": 48000,
        "costs": {"costs": [6600.5, 6900]},
        "revenues": {"revenue": [1000, 900]},
        "resale": [38000, 28000],
    },
}
ELECTRIC = {
    "name": "Électrique",
    "cash_flows": {
        "price": 56000,
        "costs": {"costs": [3000, 3100]},
        "revenues": {"revenue": [1000, 950]},
        "resale": [41000, 30000],
    },
}
VANS_DOCUMENT = {"horizon": 4, "assets": [DIESEL, ELECTRIC]}


class Percent(float):
    """A number to be written with a percent format."""


def delimited(rows, delimiter=","):
    return "".join(delimiter.join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)


def reading(content, **settings):
    data = textwrap.dedent(content).lstrip("\n").encode() if isinstance(content, str) else content
    return read(data, settings={"horizon": 4} | settings)


def flows(content, **settings):
    return reading(content, **settings).document["assets"][0]["cash_flows"]


def faults(content, error=InvalidProblem, **settings):
    with pytest.raises(error) as caught:
        reading(content, **settings)
    return caught.value.errors


def only_fault(content, error=InvalidProblem, **settings):
    (fault,) = faults(content, error, **settings)
    return fault


def cell_of(fault):
    return f"{fault.sheet + '!' if fault.sheet else ''}{fault.column}{fault.row}"


def _filled(rows):
    return ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row) if value is not None)


def _saved(book):
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def xlsx(sheets, merged=(), hidden=()):
    """`merged` holds (top, left, bottom, right), from 0, on the first sheet. Text that starts with = is a formula."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for r, c, value in _filled(rows):
            cell = sheet.cell(r + 1, c + 1, value)
            if isinstance(value, Percent):
                cell.number_format = "0.0%"
    for top, left, bottom, right in merged:
        book.worksheets[0].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    return _saved(book)


def xls(sheets, merged=(), hidden=()):
    book = xlwt.Workbook()
    percent = xlwt.easyxf(num_format_str="0.0%")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        sheet.visibility = int(name in hidden)
        for r, c, value in _filled(rows):
            if str(value).startswith("#"):
                sheet.row(r).set_cell_error(c, value)
            elif str(value).startswith("="):
                sheet.write(r, c, xlwt.Formula(value[1:]))
            else:
                sheet.write(r, c, value, *[percent] * isinstance(value, Percent))
    for top, left, bottom, right in merged:
        book.get_sheet(0).merge(top, bottom, left, right)
    return _saved(book)


def _ods_cell(value, **spans):
    if value is None:
        return table.TableCell()
    if isinstance(value, int | float):
        return table.TableCell(valuetype="percentage" if isinstance(value, Percent) else "float", value=value, **spans)
    if value.startswith("="):
        return table.TableCell(formula=f"of:{value}")
    cell = table.TableCell(valuetype="string", **spans)
    cell.addElement(text.P(text=value))
    return cell


def ods(sheets, merged=(), hidden=()):
    book = opendocument.OpenDocumentSpreadsheet()
    unseen = style.Style(name="unseen", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    spans = {
        (t, left): {"numberrowsspanned": b - t + 1, "numbercolumnsspanned": r - left + 1} for t, left, b, r in merged
    }
    for name, rows in sheets.items():
        sheet = table.Table(name=name, **({"stylename": unseen} if name in hidden else {}))
        for r, row in enumerate(rows):
            line = table.TableRow()
            for c, value in enumerate(row):
                line.addElement(_ods_cell(value, **spans.get((r, c), {})))
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
        spans = {}
    return _saved(book)


def rewritten(archive, part, old, new):
    """A copy of a zipped workbook with `old` replaced in one part."""
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as copy:
        assert old.encode() in source.read(part)
        for name in source.namelist():
            content = source.read(name)
            copy.writestr(name, content.replace(old.encode(), new.encode(), 1) if name == part else content)
    return output.getvalue()


def changed(rows, **cells):
    """A copy of `rows` with cells such as `D2="x"` replaced."""
    copy = [list(row) for row in rows]
    for reference, value in cells.items():
        copy[int(reference[1:]) - 1][ord(reference[0]) - ord("A")] = value
    return copy


every_workbook = pytest.mark.parametrize("workbook", [xlsx, xls, ods])
