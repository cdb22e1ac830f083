"""Sphinx extension: leave out Thebe, which the book does not use.

Jupyter Book adds its script twice even when it is off, which logs an error on every page and
names an outside host.
"""

from typing import Any


def _without_thebe(app: Any, page: str, template: str, context: Any, tree: Any) -> None:
    scripts = context.get("script_files", [])
    for script in list(scripts):
        if "thebe" in f"{script.filename} {script.attributes.get('body', '')}".lower():
            scripts.remove(script)


def setup(app: Any) -> dict[str, bool]:
    app.connect("html-page-context", _without_thebe, priority=900)
    return {"parallel_read_safe": True}
