import nbformat

from econokin._bundled import project_root, shipped_root
from econokin.publishing import notebooks


def test_a_copy_is_a_project_of_its_own(cli, tmp_path, monkeypatch):
    assert cli("init", tmp_path)[0] == 0
    chapter = "chapters/yard-sale.ipynb"
    assert (tmp_path / chapter).read_bytes() == (shipped_root() / chapter).read_bytes()
    monkeypatch.chdir(tmp_path / "chapters")
    assert project_root() == tmp_path.resolve()


def test_students_get_exercises_without_solutions(cli, tmp_path):
    cli("init", tmp_path, "--no-solutions")
    for path in (tmp_path / "chapters").iterdir():
        notebook = notebooks.read(path)
        nbformat.validate(notebook)
        tags = [tag for cell in notebook.cells for tag in notebooks.tags(cell)]
        assert "solution" not in tags
        assert (
            tags.count("exercise") == sum(c.source == "# Your answer" for c in notebook.cells) > 0
        )


def test_work_is_never_overwritten_and_lost_files_come_back(cli, tmp_path):
    cli("init", tmp_path)
    (tmp_path / "chapters/measuring.ipynb").write_text("my work")
    (tmp_path / "data/pnad-2017.csv").unlink()
    _, out, _ = cli("init", tmp_path)
    assert (tmp_path / "chapters/measuring.ipynb").read_text() == "my work"
    assert (tmp_path / "data/pnad-2017.csv").exists()
    assert "Kept your chapters/measuring.ipynb" in out
    assert "Wrote 1 file" in out
