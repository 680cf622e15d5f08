"""The architecture page lists all that a proof rests on, and nothing else issues a proof."""

import re

from tests.support.manual import ROOT, page

ENGINE = ROOT / "engine/arbima"
BASE = ENGINE / "interval"
SECTION = page("explanation/architecture.md").partition("## The trusted base")[2].partition("\n## ")[0]


def sources(folder):
    return {path: path.read_text(encoding="utf-8") for path in folder.rglob("*.py")}


def test_the_page_lists_each_trusted_file_once():
    rows = re.findall(r"^\|[ \d]*\| `([\w./]+/)` \|([^|]*)\|", SECTION, re.MULTILINE)
    listed = [BASE / folder / name for folder, names in rows for name in re.findall(r"`(\w+\.py)`", names)]
    assert sorted(listed) == sorted(path for path in sources(BASE) if path.name != "__init__.py")


def test_a_package_of_the_base_has_no_code_of_its_own():
    for path in BASE.rglob("__init__.py"):
        assert re.fullmatch(r'"""((?!""").)*"""\n', path.read_text(encoding="utf-8"), re.DOTALL), path


def test_the_page_lists_the_bookkeeping_that_the_base_imports():
    imported = set(re.findall(r"from arbima\.preparation\.(\w+) import", "".join(sources(BASE).values())))
    assert imported <= set(re.findall(r"`preparation/(\w+)\.py`", SECTION))


def test_no_other_code_makes_an_enclosure_a_claim_or_a_proved_certificate():
    making = re.compile(r"\bEnclosure\(|\b(Global)?Claim\(|(\(|status=)Status\.PROVED|certificate, (scope|claim)=")
    others = {path: text for path, text in sources(ENGINE).items() if BASE not in path.parents}
    assert [path for path, text in others.items() if making.search(text)] == []
    assert any(making.search(text) for text in sources(BASE).values())
