"""Every warning code is named in some test."""

import ast
import re

from tests.support.manual import ROOT


def codes_in(source):
    """Those that are written out as the first argument of a Notice, in either branch of a conditional too."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Notice" and node.args:
            code = node.args[0]
            for choice in (code.body, code.orelse) if isinstance(code, ast.IfExp) else (code,):
                if isinstance(choice, ast.Constant):
                    yield choice.value


def test_every_warning_code_is_named_in_a_test():
    sources = [path.read_text("utf-8") for folder in ("engine", "service") for path in (ROOT / folder).rglob("*.py")]
    codes = {code for source in sources if "Notice(" in source for code in codes_in(source)}
    tests = " ".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert len(codes) > 100
    assert codes - set(re.findall(r"\w+", tests)) == set()
