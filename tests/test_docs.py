"""The manual's links lead somewhere, and its lists are the code's."""

import re
from pathlib import Path

import pytest

from service.settings import Settings

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_within_the_manual_leads_somewhere(page):
    for path, anchor in re.findall(r"]\((?!https:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_leads_to_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in text_of("README.md")] == []


def test_every_setting_is_documented_with_its_default():
    rows = re.findall(r"^\| (`[A-Z_`, ]+`) \|([^|]*)\|", text_of("docs/operations.md"), re.MULTILINE)
    defaults = {name.lower(): default.strip() for names, default in rows for name in re.findall("[A-Z_]+", names)}
    assert defaults.keys() == Settings.model_fields.keys()
    numbers = {name: int(default) for name, default in defaults.items() if default.isdigit()}
    assert numbers == {name: Settings.model_fields[name].default for name in numbers}


def test_every_error_that_the_api_can_give_is_documented():
    codes = re.findall(r'code, status, title = "(\w+)"', text_of("service/refusals.py"))
    assert "not_found" in codes
    assert [code for code in codes if f"`{code}`" not in text_of("docs/api.md")] == []
