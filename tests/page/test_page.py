import pandas as pd
import pytest
from markdown_it import MarkdownIt

import econokin as ek
from econokin import page, plots
from econokin.page import output


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(output, "show", lambda data, *_, **__: bundles.append(data))
    return bundles


def test_text_in_a_table_stays_text(shown):
    names = ["<script>x</script>", "a|b", "*star* [link](x)", "$5 and $6"]
    page.table(pd.DataFrame({"name": names, "share": [0.5, None, 1, 0]}), {"share": ".0%"})
    markup = MarkdownIt().enable("table").render(shown[0]["text/markdown"])
    for text in ["&lt;script&gt;x&lt;/script&gt;", *names[1:], "50%", "–"]:
        assert f">{text}</td>" in markup


def test_a_slider_shows_one_frame_and_escapes_its_labels(shown):
    words = {"label": '"><b>', "caption": "Panels.", "alt": "<i>"}
    page.slider(lambda count: plots.axes(count)[0], [1, 2, 3], start=1, **words)
    markup = shown[0]["text/html"]
    assert (markup.count("<img"), markup.count('display:none"')) == (3, 2)
    assert "<b>" not in markup
    assert "<i>" not in markup
    assert f'{shown[0]["image/png"]}" data-value="2"' in markup


def test_what_a_page_must_not_lack():
    with pytest.raises(ek.InputError, match="caption and alt"):
        page.figure(plots.axes()[0], caption="Axes.", alt=" ")
    with pytest.raises(ek.InputError, match="format gini"):
        page.quote(gini=1 / 3)
    with pytest.raises(ek.InputError, match="size must be"):
        page.sized("papers", default=1, paper=2)
