"""The files of a term's classes, in and out. Only the last load's are kept."""

import gzip

from sqlalchemy import Connection, select

from ttdb.db.tables.sources import source_file
from ttdb.db.terms import find_term
from ttdb.model.sources import KeptSource, SourceFile


def read_source(connection: Connection, code: str) -> KeptSource:
    of_term = source_file.c.term_id == find_term(connection, code)
    rows = connection.execute(select(source_file).where(of_term).order_by(source_file.c.ordinal)).all()
    files = [SourceFile(row.name, gzip.decompress(row.content)) for row in rows]
    return KeptSource(files, rows[0].reading if rows else "")


def write_source(connection: Connection, code: str, source: KeptSource) -> None:
    term_id = find_term(connection, code)
    connection.execute(source_file.delete().where(source_file.c.term_id == term_id))
    for ordinal, (name, content) in enumerate(source.files, 1):
        values = {"name": name, "content": gzip.compress(content, 1, mtime=0), "reading": source.reading}
        connection.execute(source_file.insert().values(term_id=term_id, ordinal=ordinal, **values))
