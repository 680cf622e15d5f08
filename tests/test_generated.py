"""What `make openapi` writes is current. The schema has its own test."""

import pytest

from generate import keywords, manual
from tests.support.manual import ROOT


@pytest.mark.parametrize("module", [keywords, manual], ids=lambda module: module.PATH)
def test_a_generated_file_has_not_drifted(module):
    assert (ROOT / module.PATH).read_text(encoding="utf-8") == module.text(), "Run: make openapi"
