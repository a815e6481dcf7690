"""Rules take time and memory by the pair, so a load refuses too many pairs."""

import pytest

from tests.loaders.files import errors_of, read


def tables(*rules):
    classes = "course,section,days,start,end,room_type\n"
    classes += "".join(f"C{number},1,M,9:00,9:50,none\n" for number in range(800))
    rows = [f"{kind},{';'.join(f'C{number}/1' for number in range(size))},1" for kind, size in rules]
    return {"classes": classes, "rules": "\n".join(["rule,classes,weight", *rows])}


@pytest.mark.parametrize(
    ("rules", "complaint"),
    [
        ([("DifferentDays", 708)], "row 2, column 'classes': This rule binds 250,278 pairs"),
        ([("SameRoom", 500), ("SameDays", 600)], "row 3, column 'classes': This rule binds 179,700 pairs"),
    ],
)
def test_too_many_pairs_are_refused_at_the_largest_rule(tmp_path, rules, complaint):
    assert complaint in errors_of(tmp_path, **tables(*rules))


def test_rules_that_grow_with_their_classes_have_no_limit(tmp_path):
    rules = ("DifferentDays", 707), ("MaxDays(2)", 800), ("BackToBack", 800)
    assert len(read(tmp_path, **tables(*rules)).term.rules) == 3
