import shlex

from tests.analysis.check.commands import solve, store
from tests.builders import add_class, add_room, new_term


def test_an_unplaced_class_leads_to_check_and_explain_with_commands_that_run(ttdb):
    term = new_term()
    add_room(term, "H/1")
    add_class(term, "ART 1/1", ["M 09:00-09:50"], limit=5000)
    store(term)
    steps = [shlex.split(line, comments=True) for line in solve(ttdb).out.split("Next:\n")[1].splitlines()]

    assert [step[1] for step in steps] == ["check", "explain", "solve"]
    for step in steps[:2]:
        assert "no room suits it" in ttdb(*step[1:]).out
