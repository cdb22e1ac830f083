"""The parts of the book that sum up a build: the scoreboard, its tally and the provenance."""

import html
from collections import Counter
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from nbformat import NotebookNode

from econokin import _markdown
from econokin.claims.record import REPRODUCED, VERDICTS
from econokin.publishing import myst, notebooks


@dataclass(frozen=True)
class Chapter:
    name: str
    notebook: NotebookNode
    executed: bool  # In this build; if not, its committed outputs are shown.

    @property
    def link(self) -> str:
        return f"[{notebooks.title(self.notebook)}](../chapters/{self.name}.ipynb)"


def all_claims(chapters: list[Chapter]) -> list[dict[str, Any]]:
    return [
        {**result, "executed": chapter.executed, "size": _setting(chapter).get("size")}
        for chapter in chapters
        for result in notebooks.claim_results(chapter.notebook)
    ]


def tally(chapters: list[Chapter]) -> str:
    """A bar for each study on the site, and the same counts as a table in print."""
    counts: dict[str, Counter[str]] = {}
    for result in all_claims(chapters):
        counts.setdefault(result["study"], Counter())[result["verdict"]] += 1
    bars, rows = [], []
    for study, count in counts.items():
        parts = "".join(
            f'<span class="ek-{myst.slug(verdict)}" style="flex:{count[verdict]}" role="img" '
            f'title="{count[verdict]} {verdict}" aria-label="{count[verdict]} {verdict}">'
            f"{count[verdict]}</span>"
            for verdict in VERDICTS
            if count[verdict]
        )
        bars.append(f'<div>{html.escape(study)}</div><div class="ek-bar">{parts}</div>')
        rows.append([_markdown.escape(study), *(str(count[verdict]) for verdict in VERDICTS)])
    key = " ".join(myst.badge(verdict) for verdict in VERDICTS)
    picture = myst.raw(f'<div class="ek-tally">{"".join(bars)}</div>') + f"\n{key}"
    table = _markdown.table(["Study", *VERDICTS], rows, [False] + [True] * len(VERDICTS))
    return myst.directive("only", "html", picture) + myst.directive("only", "latex", table)


def scoreboard(chapters: list[Chapter]) -> str:
    """For each chapter, a fold for each verdict, whose claims link to their evidence."""
    sections = []
    for chapter in chapters:
        results = notebooks.claim_results(chapter.notebook)
        if not results:
            continue
        held = sum(result["verdict"] == REPRODUCED for result in results)
        studies = _markdown.escape("; ".join(dict.fromkeys(r["study"] for r in results)))
        saved = "" if chapter.executed else ", from saved outputs"
        text = f"## {notebooks.title(chapter.notebook)}\n\n"
        text += f"{studies}: {held} of {len(results)} claims reproduced{saved}. "
        text += f"[Read the chapter](../chapters/{chapter.name}.ipynb).\n\n"
        tables = ""
        for verdict in VERDICTS:
            if group := [result for result in results if result["verdict"] == verdict]:
                table = myst.claims_table(group, link=True)
                tables += myst.fold_start(f"{len(group)} {verdict}", f"ek-{myst.slug(verdict)}")
                tables += table + myst.FOLD_END
        # In print the chapters' own tables are a page turn away.
        sections.append(text + myst.directive("only", "html", tables))
    return "\n".join(sections)


def provenance(chapters: list[Chapter]) -> str:
    rows = []
    toolkits: dict[str, str] = {}
    for chapter in chapters:
        facts, setting = chapter.notebook.metadata.get("econokin", {}), _setting(chapter)
        toolkit = ", ".join(f"{k} {v}" for k, v in facts.get("versions", {}).items()) or "unknown"
        letter = toolkits.setdefault(toolkit, chr(ord("A") + len(toolkits)))
        origin = "this build" if chapter.executed else "saved outputs"
        size, seed = str(setting.get("size", "–")), str(setting.get("seed", "–"))
        rows.append([chapter.link, origin, size, seed, f"{facts.get('seconds', '–')} s", letter])
    header = ["Chapter", "Made by", "Size", "Seed", "Run time", "Versions"]
    table = _markdown.table(header, rows, [False, False, False, True, True, False])
    listed = "".join(f"- **{letter}:** {toolkit}\n" for toolkit, letter in toolkits.items())
    tools = ", ".join(f"{name} {version(name)}" for name in ("papermill", "jupyter-book", "sphinx"))
    return f"{table}\n\n{listed}\nThe site was built with {tools}.\n"


def _setting(chapter: Chapter) -> dict[str, Any]:
    return next(map(notebooks.label, notebooks.outputs(chapter.notebook, "rerun")), {})
