"""Finds a Chromium for the tests. Run as a script, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
INSTALL_TIMEOUT_S = 300


def find_chromium(playwright):
    if named := os.environ.get("SYSTEMSERVER_CHROMIUM"):
        return shutil.which(named) or named
    own = playwright.chromium.executable_path
    return next(filter(None, map(shutil.which, NAMES)), own if Path(own).exists() else None)


def installers():
    if os.geteuid() == 0 and shutil.which("apt-get"):
        yield ["apt-get", "update", "-qq"]
        yield ["apt-get", "install", "-qq", "--yes", "--no-install-recommends", "chromium"]
    yield [sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"]


def install():
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    with sync_playwright() as playwright:
        for command in installers():
            if find_chromium(playwright):
                return
            try:
                subprocess.run(command, env=environment, timeout=INSTALL_TIMEOUT_S, check=True)
            except subprocess.SubprocessError as error:
                print(error, file=sys.stderr)
        if not find_chromium(playwright):
            print("Chromium could not be installed; the browser tests need it.", file=sys.stderr)


if __name__ == "__main__":
    install()
