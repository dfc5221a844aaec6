import os
import re

import pytest
from playwright.sync_api import sync_playwright
from support.jupyterlab_driver import (
    CHROMIUM_FLAGS,
    Notebook,
    find_chromium,
    serving,
    write_notebook,
)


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


@pytest.fixture
def open_notebook(browser, server, request):
    """Open a lesson by name, or a new notebook of the given cells, on a 1366 by 768 screen."""
    address, folder = server
    opened = []

    def open_one(lesson, **options):
        if not isinstance(lesson, str):
            cells, lesson = lesson, re.sub(r"\W", "_", request.node.name) + ".ipynb"
            write_notebook(folder / lesson, cells)
        page = browser.new_context(viewport={"width": 1366, "height": 768}, **options).new_page()
        opened.append(Notebook(page, address, lesson, folder))
        return opened[-1]

    yield open_one
    for notebook in opened:
        notebook.close()
        assert notebook.errors == []
