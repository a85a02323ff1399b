import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.harness import running_server
from tests.web.visit import PATIENCE_MS, visit

_BROWSERS = ("chromium", "chromium-browser", "google-chrome")


@pytest.fixture(scope="package")
def browser():
    executable = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if executable is None:
        reason = f"the browser tests need one of {', '.join(_BROWSERS)} on PATH"
        if os.environ.get("SERIATIM_REQUIRE_BROWSER") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu", "--disable-quic"])
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server():
    with running_server() as running:
        yield running


@pytest.fixture
def page(browser, server):
    with visit(browser, server.url) as opened:
        yield opened


@pytest.fixture
def phone(browser, server):
    with visit(browser, server.url, width=360) as opened:
        yield opened
