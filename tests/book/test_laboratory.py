"""The laboratory in a real JupyterLab, driven through real Chromium."""

import json
import os
import re
import secrets
import shutil
import subprocess
import sys
import time

import pytest
from playwright.sync_api import expect

from econokin._bundled import shipped_root


@pytest.fixture
def lab_url(tmp_path):
    shutil.copy(shipped_root() / "book" / "laboratory.ipynb", tmp_path)
    private = {
        name: str(tmp_path / ".jupyter")
        for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    }
    token = secrets.token_hex()
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"]
    command += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | private) as server:
        try:
            for _ in range(600):
                time.sleep(0.2)
                if list((tmp_path / ".jupyter").glob("jpserver-*-open.html")):
                    break
            (info,) = (tmp_path / ".jupyter").glob("jpserver-*.json")
            port = json.loads(info.read_text())["port"]
            yield f"http://127.0.0.1:{port}/lab/tree/laboratory.ipynb?token={token}"
        finally:
            server.terminate()


def test_go_a_slider_stop_and_setup(tab, lab_url):
    patient = {"timeout": 180_000}
    tab.goto(lab_url)
    expect(tab.get_by_text("| Idle")).to_be_visible(**patient)
    tab.locator(".jp-CodeCell .cm-content").first.click()
    tab.keyboard.press("Control+Enter")
    readings = tab.locator(".widget-html-content", has_text="Gini")
    picture = tab.locator("img.widget-image")
    expect(readings).to_contain_text("Step 0 · Gini 0.000", **patient)

    def slide(name, key):
        tab.locator(".widget-slider", has_text=name).locator(".noUi-handle").press(key)

    slide("steps a frame", "End")
    tab.get_by_role("button", name="Go", exact=True).click()
    expect(readings).to_contain_text(re.compile(r"Gini 0\.9"), **patient)
    condensed = picture.screenshot()
    slide("tax", "End")
    expect(readings).to_contain_text(re.compile(r"Gini 0\.[01]"), **patient)
    assert picture.screenshot() != condensed

    tab.get_by_role("button", name="Stop", exact=True).click()
    for _ in range(30):  # A frame that was under way may still arrive.
        before = readings.inner_text()
        tab.wait_for_timeout(2000)
        if readings.inner_text() == before:
            break
    assert readings.inner_text() == before
    tab.get_by_role("button", name="Setup", exact=True).click()
    expect(readings).to_contain_text("Step 0 ·", **patient)
