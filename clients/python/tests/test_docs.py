import re

import pytest

from scenes import ROOT

SNIPPETS = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)


@pytest.mark.parametrize("number", range(max(len(SNIPPETS), 1)))
def test_the_manuals_snippets_pass_their_own_assertions(binary, number):
    assert "assert " in SNIPPETS[number]
    exec(SNIPPETS[number], {})
