import os
import re

import pytest
from playwright.sync_api import sync_playwright
from support.jupyterlab_driver import (
    CHROMIUM_FLAGS,
    find_chromium,
    serving,
    write_notebook,
)
from support.reader import Tab


@pytest.fixture(scope="package")
def browser():
    if not (chromium := find_chromium()):
        reason = "the browser tests need chromium or google-chrome on PATH"
        (pytest.fail if os.environ.get("CHPED_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="package")
def server(browser, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with serving(home) as address:
        yield address, home / "my lessons"


@pytest.fixture(scope="package")
def shared_tab(browser, server):
    tab = Tab(browser, *server)
    yield tab
    tab.discard()


@pytest.fixture
def tab(shared_tab, request):
    """The tab as the last test left it, unless that test failed."""
    failures = request.session.testsfailed
    yield shared_tab
    if request.session.testsfailed > failures:
        shared_tab.discard()


@pytest.fixture
def open_notebook(tab, request):
    """Open a lesson by name, or a new notebook of the given cells, in place of the last one."""

    def open_one(lesson, **options):
        if not isinstance(lesson, str):
            cells, lesson = lesson, re.sub(r"\W", "_", request.node.name) + ".ipynb"
            write_notebook(tab.folder / lesson, cells)
        return tab.open(lesson, **options)

    yield open_one
    tab.close_notebook()
