import shlex
from pathlib import Path

from typer.testing import CliRunner

from arbima_service.cli import app
from tests.support.manual import ROOT, blocks

PAGE = "tutorial.md"


def test_each_step_prints_what_the_page_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")
    Path("examples").symlink_to(ROOT / "examples")
    steps = list(zip(blocks(PAGE, "sh"), blocks(PAGE, "text"), strict=True))
    assert len(steps) == 11
    for command, shown in steps:
        result = CliRunner().invoke(app, shlex.split(command)[1:], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        for extract in shown.split("\n\n"):
            assert " ".join(extract.split()) in " ".join(result.stdout.split())
