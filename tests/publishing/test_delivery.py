import pytest

from econokin.publishing.delivery import MANIFEST, deliver
from econokin.publishing.notebooks import BuildError


@pytest.fixture
def page(tmp_path):
    (tmp_path / "page").write_text("built")
    return tmp_path / "page"


def test_only_what_a_build_wrote_is_removed(tmp_path, page):
    out = tmp_path / "out"
    deliver(out, {"html/old/a.html": page, "html/gone/b.html": page, "html/index.html": page})
    for name in ("thesis.tex", "html/CNAME", "html/old/mine.txt"):
        (out / name).write_text("mine")
    deliver(out, {"html/index.html": page})
    left = {path.relative_to(out).as_posix() for path in out.rglob("*") if path.is_file()}
    assert left == {MANIFEST, "html/index.html", "thesis.tex", "html/CNAME", "html/old/mine.txt"}


@pytest.mark.parametrize("name", ["html/index.html", "html"])
def test_a_file_of_the_users_is_never_overwritten(tmp_path, page, name):
    mine = tmp_path / "out" / name
    mine.parent.mkdir(parents=True)
    mine.write_text("mine")
    with pytest.raises(BuildError, match="in the way"):
        deliver(tmp_path / "out", {"claims.json": page, "html/index.html": page})
    assert mine.read_text() == "mine"
    assert not (tmp_path / "out/claims.json").exists()


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path, page):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / MANIFEST).write_text('{"format": 1, "files": ["../page"]}')
    deliver(tmp_path / "out", {})
    assert page.exists()
