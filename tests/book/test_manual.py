"""The manual's examples run, and the project's files agree with one another."""

import importlib
import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement

import econokin as ek
from econokin._bundled import shipped_root

ROOT = shipped_root()
BLOCK = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "book").rglob("*.md"))]
EXAMPLES = {page.name: found for page in PAGES if (found := BLOCK.findall(page.read_text("utf-8")))}
API = (ROOT / "book/manual/api.md").read_text("utf-8")
MODULES = re.findall(r"module:: (\S+)", API)


@pytest.mark.filterwarnings("ignore::econokin.EconokinWarning")
@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    scope = {"__name__": "manual"}
    for block in EXAMPLES[page]:
        exec(compile(block, page, "exec"), scope)
    assert any(not name.startswith("__") for name in scope)


@pytest.mark.parametrize("module", MODULES)
def test_every_public_name_is_documented(module):
    module = importlib.import_module(module)
    assert [name for name in module.__all__ if not getattr(module, name).__doc__] == []


def test_the_reference_lists_every_name_at_the_top_level():
    listed = re.findall(r"auto(?:function|class|exception):: econokin\.(\w+)", API)
    assert sorted([*listed, "__version__"]) == sorted(ek.__all__)


def test_the_environment_agrees_with_the_project_and_its_pins():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text("utf-8"))["dependencies"]
    constraint, *named, itself = pip["pip"]
    pins = (ROOT / "constraints.txt").read_text("utf-8").splitlines()
    extras = itself.removeprefix("-e .[").removesuffix("]").split(",")
    wanted = project["dependencies"] + [
        r for e in extras for r in project["optional-dependencies"][e]
    ]
    ranges = {Requirement(text).name: Requirement(text).specifier for text in wanted}
    pinned = dict(line.partition(" ;")[0].split("==") for line in reversed(pins))

    assert constraint == "-c constraints.txt"
    assert f"python={project['requires-python'].removeprefix('>=')}" in conda
    assert all(pinned[name] in allowed for name, allowed in ranges.items())
    essentials = "jupyter-book matplotlib nbval numba numpy pandas papermill pytest scipy".split()  # noqa: SIM905
    assert named == [f"{name}=={pinned[name]}" for name in essentials if name in ranges]
    assert len(named) == len(essentials)
    assert not any("/" in line for line in pins)


def test_the_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == ek.__version__
