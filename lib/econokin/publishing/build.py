"""The whole build: choose the chapters, execute them, render and deliver."""

import json
import re
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from econokin import _checks
from econokin._threads import Report, run_tasks, thread_count
from econokin.errors import InputError
from econokin.publishing import delivery, notebooks, rendering
from econokin.publishing.execution import execute
from econokin.publishing.summaries import Chapter, all_claims

_MOST_AT_ONCE = 4  # Each chapter uses threads of its own as well.


@dataclass(frozen=True, kw_only=True)
class Request:
    root: Path
    out: Path
    size: str = "default"
    chapters: tuple[str, ...] = ()
    data: Path | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    pdf: bool = False
    save: bool = False


def chapter_paths(root: Path) -> dict[str, Path]:
    """The chapters that the table of contents lists, in its order."""
    if not (root / "_toc.yml").is_file():
        raise InputError(f"{root} has no _toc.yml; `econokin init {root}` adds what is missing")
    contents = (root / "_toc.yml").read_text(encoding="utf-8-sig")
    names = re.findall(r"""^[\s-]*file:\s*["']?chapters/([\w-]+)""", contents, re.MULTILINE)
    return {name: root / "chapters" / f"{name}.ipynb" for name in names}


def build(request: Request, say: Callable[[str], None]) -> None:
    paths = chapter_paths(request.root)
    saved = {name: notebooks.read(path) for name, path in paths.items()}
    plan = _plan(request, saved)
    if request.pdf:
        rendering.require_tex()
    delivery.check_free(
        request.out, ["html/index.html", "claims.json", *["book.pdf"] * request.pdf]
    )

    def run(name: str, report: Report) -> NotebookNode:
        notebook = execute(paths[name], plan[name], heartbeat=lambda: report(0))
        say(f"  {name}: {notebook.metadata.econokin['seconds']} s")
        return notebook

    say(f"Executing {len(plan)} of {len(saved)} chapters at the {request.size} size")
    if not request.chapters and len(plan) < len(saved):
        left = ", ".join(name for name in saved if name not in plan)
        say(f"  {left}: saved outputs (pass --data DIR to execute them)")
    # The slowest first, so that no core waits at the end.
    order = sorted(plan, key=lambda n: -saved[n].metadata.get("econokin", {}).get("seconds", 0))
    tasks, threads = [partial(run, name) for name in order], min(thread_count(None), _MOST_AT_ONCE)
    results = run_tasks(tasks, threads=threads, total=0, unit="chapter", progress=False)
    fresh = dict(zip(order, results, strict=True))
    chapters = [Chapter(name, fresh.get(name, saved[name]), name in fresh) for name in saved]

    _publish(request, chapters, say)
    if request.save:
        for name, notebook in fresh.items():
            notebooks.write(notebook, paths[name])
    for claim in all_claims(chapters):
        if claim["verdict"] != claim["verdict_on_record"]:
            say(
                f"Verdict differs from the record: {claim['chapter']}/{claim['id']} is "
                f'"{claim["verdict"]}", on record "{claim["verdict_on_record"]}"'
            )
    say(f"The book is in {request.out / 'html' / 'index.html'}")


def _plan(request: Request, saved: dict[str, NotebookNode]) -> dict[str, dict[str, Any]]:
    """The chapters to execute, each with the parameters that it declares."""
    _checks.known("chapter", request.chapters, saved)
    if request.save and (request.size != "default" or request.settings):
        raise InputError("--save keeps default outputs only, so it takes no --size paper or --set")
    declared = {name: notebooks.parameters(saved[name]) for name in request.chapters or saved}
    if request.data is None:
        needy = [name for name in declared if "data" in declared[name]]
        if needy and request.chapters:
            raise InputError(f"chapter {needy[0]} needs agency files: pass --data DIR")
        declared = {name: declared[name] for name in declared if name not in needy}
    # Papermill would only warn of a misspelt name, and the page would not be what was asked for.
    settable = {name for names in declared.values() for name in names} - {"size", "data"}
    _checks.known("parameter", request.settings, sorted(settable))
    data = str(request.data.resolve()) if request.data else ""
    offered = {**request.settings, "size": request.size, "data": data}
    return {name: {k: v for k, v in offered.items() if k in declared[name]} for name in declared}


def _publish(request: Request, chapters: list[Chapter], say: Callable[[str], None]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder).resolve()
        rendering.stage(request.root, chapters, work / "source")
        say("Rendering the site")
        site = rendering.render_site(work / "source", chapters, work / "site")
        files = {
            f"html/{path.relative_to(site).as_posix()}": path
            for path in site.rglob("*")
            if path.is_file()
        }
        files["claims.json"] = work / "claims.json"
        text = json.dumps(all_claims(chapters), indent=1, ensure_ascii=False, allow_nan=False)
        files["claims.json"].write_text(text + "\n", encoding="utf-8")
        if request.pdf:
            say(f"Typesetting {request.out / 'book.pdf'}")
            files["book.pdf"] = rendering.render_pdf(work / "source", work / "print")
        delivery.deliver(request.out, files)
