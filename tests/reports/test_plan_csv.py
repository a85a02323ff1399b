import csv
import io

import pytest

from seriatim.reports import render
from tests.reports.samples import HOSTILE_NAMES, solved


def rows_of(document, result):
    return list(csv.DictReader(io.StringIO(render("csv", document, result).decode("utf-8-sig"), newline="")))


def with_first_asset(name):
    document, result = solved("van")
    renamed = result.model_copy(deep=True)
    renamed.plan.steps[0].asset = name
    return document, renamed


def test_rows_are_the_plans_steps_to_the_last_digit():
    document, result = solved("van")
    read = [
        {"asset": row["asset"], **{key: float(row[key]) for key in ("start", "life", "mean", "std")}}
        for row in rows_of(document, result)
    ]
    assert read == result.to_dict()["plan"]["steps"]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "  =1", "＝1"])
def test_a_name_that_a_spreadsheet_would_run_is_marked_as_text(name):
    assert rows_of(*with_first_asset(name))[0]["asset"] == f"'{name}"


@pytest.mark.parametrize("name", ['a,"b";=1', "two\nlines", *HOSTILE_NAMES[1:]])
def test_other_names_come_back_as_they_are(name):
    assert rows_of(*with_first_asset(name))[0]["asset"] == name


def test_a_byte_order_mark_is_written_only_where_excel_needs_one():
    assert render("csv", *solved("van")).startswith(b"asset,start,life,mean,std\r\n")
    assert render("csv", *with_first_asset("Lieferwagen für Köln")).startswith(b"\xef\xbb\xbfasset,")


def test_an_unknown_kind_of_report_is_refused_with_the_choices():
    with pytest.raises(ValueError, match="'pdf'; choose one of html, xlsx, csv"):
        render("pdf", *solved("van"))
