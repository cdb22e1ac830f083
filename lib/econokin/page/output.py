"""The one way in which chapters emit output."""

from typing import Any

QUOTES = "application/vnd.econokin.quotes+json"


def show(
    data: dict[str, Any], kind: str, metadata: dict[str, Any] | None = None, **facts: Any
) -> None:
    """Display a MIME bundle, labelled with its kind and with facts for the book's build."""
    from IPython import get_ipython  # Comes with any notebook; the library does not need it.
    from IPython.display import display

    if get_ipython() is not None:
        display(data, raw=True, metadata={**(metadata or {}), "econokin": {"kind": kind, **facts}})
    elif data.get("text/plain"):
        print(data["text/plain"])


def markdown(text: str, kind: str, **facts: Any) -> None:
    show({"text/markdown": text}, kind, **facts)
