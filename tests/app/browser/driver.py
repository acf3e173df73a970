"""Start the calculator on loopback, and use it in Chromium as a person would."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

COMMAND = ("-m", "rankss", "app", "--no-browser")
LAPTOP = {"width": 1366, "height": 800}
PHONE = {"width": 360, "height": 740}
PATIENCE = 90
"""Seconds, for a busy machine."""

expect.set_options(timeout=1000 * PATIENCE)


@contextlib.contextmanager
def server(command=COMMAND, log=None):
    """The address of a running calculator."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    process = subprocess.Popen(
        [sys.executable, *command, "--port", str(port)], stdout=log, stderr=log
    )
    try:
        deadline = time.monotonic() + PATIENCE
        while not _listening(port):
            assert process.poll() is None, "The calculator ended as it started."
            assert time.monotonic() < deadline, "The calculator did not start."
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/"
    finally:
        process.kill()
        process.wait()


def _listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def chromium():
    """The browser that CHROMIUM names, or else the one on the PATH."""
    path = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert path, "Install chromium, or set CHROMIUM to the path of Chromium or Chrome."
    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=quiet)


class User:
    """One visitor, who finds each control by its label."""

    def __init__(self, browser, address, viewport=LAPTOP):
        self.page = browser.new_page(viewport=viewport)
        self.page.set_default_timeout(1000 * PATIENCE)
        self.requests, self.errors = [], []
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.on("pageerror", self.errors.append)
        self.page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        # Playwright starts to catch file choosers a moment after it is asked: too late for a key.
        self.page.on("filechooser", lambda _: None)
        self.page.goto(address)
        self.settle()

    def settle(self):
        expect(self.page.locator("#answer")).to_have_attribute("aria-busy", "false")

    def on_example(self):
        self.button("HoPS+").click()
        expect(self.page.locator("#lead")).to_have_text("22 clusters, 11 per arm")
        self.settle()
        return self

    def field(self, label):
        return self.page.get_by_label(label, exact=True).locator("visible=true")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def enter(self, entries):
        """Type, choose or (given True) tick each, and wait for the answer."""
        for label, value in entries.items():
            folded = self.page.locator(
                "details:not([open])", has=self.page.get_by_label(label, exact=True)
            )
            if folded.count():
                folded.locator("summary").click()
            field = self.field(label)
            if value is True:
                field.check()
            elif field.evaluate("element => element.tagName") == "SELECT":
                expect(field.get_by_role("option", name=value, exact=True)).to_be_enabled()
                field.select_option(label=value)
            else:
                field.fill(value)
        self.settle()

    def text(self, selector):
        return self.page.locator(selector).inner_text()

    def problem(self, label):
        """What stands beside a field."""
        return self.page.locator(".field", has=self.field(label)).locator(".problem")

    def pictures(self):
        """Each figure's image by its title, once they are up to date."""
        expect(self.page.locator("#pictures:not(.recalculating) img").first).to_be_visible()
        images = self.page.locator("#pictures img").all()
        return {image.get_attribute("alt"): image.get_attribute("src") for image in images}

    def download(self, name, folder):
        with self.page.expect_download() as download:
            self.button(name).click()
        path = Path(folder, download.value.suggested_filename)
        download.value.save_as(path)
        return path

    def open(self, path, button="Open a stored design…"):
        with self.page.expect_file_chooser() as chooser:
            self.button(button).click()
        chooser.value.set_files(path)
