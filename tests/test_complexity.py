"""Ruff counts only statements. Radon also counts `and`, `or` and comprehensions, where knots hide as easily."""

from pathlib import Path

from radon.complexity import cc_visit
from radon.visitors import Function

ROOT = Path(__file__).parent.parent


def test_few_functions_are_complex_and_none_is_very():
    files = [path for folder in ("planner", "ui") for path in (ROOT / folder).rglob("*.py")]
    functions = [
        (block.complexity, f"{path.relative_to(ROOT)}: {block.name}")
        for path in files
        for block in cc_visit(path.read_text("utf-8"))
        if isinstance(block, Function)
    ]
    knots = sorted((one for one in functions if one[0] > 10), reverse=True)
    assert [one for one in knots if one[0] > 20] == []
    assert len(knots) <= 0.03 * len(functions), knots
