"""A real `gkg-mcp explore` process, and a headless Chromium on its page."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.server.web import wait_until

PATIENCE_MS = 30_000

# No name resolves, so the browser has no network but the page's own address.
FLAGS = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


def find_chromium():
    if path := shutil.which(os.environ.get("CHROMIUM") or "chromium"):
        return path
    stop = pytest.fail if os.environ.get("CI") else pytest.skip
    return stop("there is no chromium on PATH or in CHROMIUM")


@contextmanager
def exploring(log, *flags, **variables):
    """The process and its address. It writes to the file `log`."""
    command = [sys.executable, "-m", "gkg_mcp", "explore", "--port=0", *map(str, flags)]
    environment = {"GKG_HOME": os.environ["GKG_HOME"]} | variables
    with (
        log.open("w") as written,
        subprocess.Popen(command, stderr=written, env=environment, cwd="/") as process,
    ):
        try:
            wait_until(lambda: "Ctrl-C" in log.read_text() or process.poll() is not None)
            assert process.poll() is None, log.read_text()
            yield process, re.search(r"http://127\.0\.0\.1:\d+/", log.read_text())[0]
        finally:
            process.kill()


@contextmanager
def visiting(url, chromium):
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=FLAGS)
        try:
            yield Visit(browser.new_page(viewport={"width": 1440, "height": 900}), url)
        finally:
            browser.close()


class Visit:
    """`addresses` has all that the page asked for, and `complaints` its console's errors."""

    def __init__(self, page, url):
        self.page, self.addresses, self.complaints = page, [], []
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: self.addresses.append(request.url))
        page.on("websocket", lambda socket: self.addresses.append(socket.url))
        page.on("pageerror", self.complaints.append)
        page.on("console", lambda said: said.type == "error" and self.complaints.append(said.text))
        page.goto(url)
        self.summary = page.locator(".results .summary")
        self.view = page.locator(".view")
        self.editor = page.locator(".cm-content:visible")

    def tab(self, name):
        return self.page.get_by_role("tab", name=name, exact=True)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def label(self, text):
        return self.view.locator("svg").get_by_text(text, exact=True)

    def submit(self, query):
        self.editor.fill(query if isinstance(query, str) else json.dumps(query, indent=1))
        self.editor.press("ControlOrMeta+Enter")

    def expect_result(self, summary, view):
        expect(self.summary).to_contain_text(summary)
        expect(self.tab(view)).to_have_attribute("aria-selected", "true")
