"""Files to model values, with no database."""

from pathlib import Path

from ttdb.loaders.folder import SourceTables
from ttdb.loaders.itc2019 import Document


def read_term_folder(path, term=None):
    source = SourceTables([Path(path)])
    return source.read(term or source.term_code() or Path(path).resolve().stem).term


def read_problem(path):
    return Document(Path(path)).problem()


def read_solution(path, term):
    return Document(Path(path)).solution(term)
