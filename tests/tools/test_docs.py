"""The manual points only at what exists."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_each_test_in_the_table_of_requirements_exists():
    text = (ROOT / "docs/requirements.md").read_text()
    named = re.findall(r"`(\w+/\w+\.(?:py|cpp))(?:::(\w+))?`", text)
    assert len(named) > 50
    for path, part in named:
        source = (ROOT / "tests" / path).read_text()
        tests = re.findall(r"^(?:def test_\w+|(?:TEST|RC_GTEST)\w*\(\w+,\s+\w+)", source, re.M)
        assert any(part in test for test in tests), (path, part)


def anchors_of(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_each_link_leads_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            assert not anchor or anchor in anchors_of(target), (page.name, name, anchor)
