import json
import random

import pytest
import yaml

from seriatim.errors import InputError, UnreadableInput
from seriatim.readers import read
from tests.readers.files import VANS, VANS_DOCUMENT, delimited, ods, only_fault, xls, xlsx

FILES = {
    "json": json.dumps(VANS_DOCUMENT).encode(),
    "yaml": yaml.safe_dump(VANS_DOCUMENT).encode(),
    "csv": delimited(VANS).encode(),
    "tsv": delimited(VANS, "\t").encode(),
    "xlsx": xlsx({"Costs": VANS}),
    "xls": xls({"Costs": VANS}),
    "ods": ods({"Costs": VANS}),
}


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize(
    ("filename", "media_type"),
    [(None, None), (None, "application/x-www-form-urlencoded"), ("a.XLS", "text/csv"), ("a.yaml", "application/json")],
)
def test_the_content_decides_the_format(kind, filename, media_type):
    found = read(FILES[kind], filename=filename, media_type=media_type, settings={"horizon": "4"})
    assert (found.document, found.warnings) == (VANS_DOCUMENT, [])


@pytest.mark.parametrize("kind", ["json", "yaml", "csv"])
def test_a_code_fence_from_a_chat_is_dropped(kind):
    assert read(b"```text\n" + FILES[kind] + b"\n```\n", settings={"horizon": 4}).document == VANS_DOCUMENT


@pytest.mark.parametrize("title", ["[Draft] van costs", "[2026] van costs", "exported: today", "---"])
def test_a_title_that_looks_like_another_format_does_not_mislead(title):
    assert read(f"{title}\n".encode() + FILES["csv"], settings={"horizon": 4}).document == VANS_DOCUMENT


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b"hello", "neither"),
        (b"a,b\n1,2\n", "head the columns"),
        (FILES["csv"].replace(b"\n", b""), "--data-binary"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "HTML"),
        (b"PK\x05\x06" + bytes(18), "not an XLSX or ODS"),
        (FILES["xlsx"][:900], "--data-binary"),
        (FILES["xls"][:900], "damaged"),
        (FILES["xls"] + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_problem_file_is_unreadable_and_says_why(data, said):
    assert said in only_fault(data, UnreadableInput).detail


@pytest.mark.parametrize("kind", FILES)
def test_a_damaged_file_never_raises_anything_but_an_input_error(kind):
    chance = random.Random(kind)
    refused = 0
    for _ in range(120):
        data = bytearray(FILES[kind])
        for _ in range(chance.choice([1, 3, 20])):
            data[chance.randrange(len(data))] = chance.choice([chance.randrange(256), *b'\n,"0 -'])
        try:
            read(bytes(data), settings={"horizon": 4})
        except InputError:
            refused += 1
    assert refused > 10
