"""A caller's program, as mypy sees it."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
CALLER = Path(__file__).with_name("caller.py.txt")


@pytest.mark.contract
def test_mypy_takes_every_documented_input_and_refuses_mistakes(tmp_path):
    """A line that ends in `# refused: CODE` must get that error, and no other line may get any."""
    program = tmp_path / "caller.py"
    program.write_text(CALLER.read_text())
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", "--no-pretty", str(program)]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    found = {(int(line), code) for line, code in re.findall(r"caller\.py:(\d+): error: .*\[([\w-]+)\]$", printed, re.M)}
    lines = enumerate(program.read_text().splitlines(), 1)
    expected = {(number, line.partition("# refused: ")[2]) for number, line in lines if "# refused: " in line}
    assert found == expected, printed
    assert 'did you mean "horizon"' in printed
