import pytest

from tests.cli.conftest import ttdb  # noqa: F401
from tests.services.exams.exam_office import ExamOffice


@pytest.fixture
def office(ttdb):  # noqa: F811
    return ExamOffice(ttdb)
