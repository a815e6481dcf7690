import pytest
from hypothesis import given
from hypothesis import strategies as st

from ttdb.model.cells import guard, unguard
from ttdb.model.errors import did_you_mean


@given(st.text("'=+-@\t\r a1"))
def test_a_guarded_cell_is_no_formula_and_reads_back_the_same(text):
    assert not guard(text).startswith(tuple("=+-@\t\r"))
    assert unguard(guard(text)) == text


@pytest.mark.parametrize("text", ["", "BIO 101", "'Tis", "a=b"])
def test_ordinary_text_is_not_guarded(text):
    assert guard(text) == unguard(text) == text


def test_a_near_miss_gets_a_suggestion_whatever_its_case():
    assert did_you_mean("mth 101", ["MATH 101", "ART 200"]) == " Did you mean 'MATH 101'?"
    assert did_you_mean("zoology", ["MATH 101"]) == ""
