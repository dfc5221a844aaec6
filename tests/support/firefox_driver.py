"""Drive an ordinary Firefox through Marionette. Playwright needs a patched build of its own."""

import shutil
from contextlib import contextmanager

from marionette_driver.marionette import Marionette

from support.jupyterlab_driver import wait_for

PLACES = (
    "firefox-esr",
    "firefox",
    "C:/Program Files/Mozilla Firefox/firefox.exe",
    "/Applications/Firefox.app/Contents/MacOS/firefox",
)


def find_firefox():
    return next(filter(None, map(shutil.which, PLACES)), None)


@contextmanager
def running_firefox(folder):
    log = str(folder / "firefox.log")
    driver = Marionette(bin=find_firefox(), headless=True, port=0, gecko_log=log, workspace=folder)
    try:
        driver.start_session()
        driver.set_window_rect(width=1366, height=860)
        yield Firefox(driver)
    finally:
        driver.cleanup()


class Firefox:
    def __init__(self, driver):
        self.driver = driver

    def run(self, script, *arguments):
        return self.driver.execute_script(script, arguments, sandbox=None)

    def find(self, selector, text=""):
        """Wait for an element that is laid out and holds the text, and bring it into view."""
        script = """const node = [...document.querySelectorAll(arguments[0])].find(
          (each) => each.getClientRects().length && each.textContent.includes(arguments[1]));
        node?.scrollIntoView({block: "nearest"});
        return node;"""
        return wait_for(lambda: self.run(script, selector, text), f"{selector} with {text!r}")

    def picture(self, selector):
        return self.run("return arguments[0].toDataURL()", self.find(selector))

    def drag(self, node, right, down):
        mouse = self.driver.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
        mouse.pointer_move(0, 0, origin=node).pointer_down()
        mouse.pointer_move(right, down, duration=200, origin="pointer").pointer_up().perform()

    def screenshot(self, path):
        path.write_bytes(self.driver.screenshot(format="binary", full=False))
