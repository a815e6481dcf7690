"""What the names of students' pages are made from: one secret, and a count of each student's revocations."""

import secrets

from sqlalchemy import Connection, select

from ttdb.db.tables.codes import student
from ttdb.db.tables.logs import link_secret, student_link
from ttdb.model.errors import InputError


def secret(connection: Connection) -> bytes:
    """The secret that signs links, made on first use."""
    stored: bytes | None = connection.scalar(select(link_secret.c.secret))
    if stored is None:
        stored = secrets.token_bytes(32)
        connection.execute(link_secret.insert().values(id=1, secret=stored))
    return stored


def generations(connection: Connection) -> dict[str, int]:
    return {row.student: row.generation for row in connection.execute(select(student_link))}


def revoke(connection: Connection, code: str) -> None:
    if connection.scalar(select(student.c.id).where(student.c.code == code).limit(1)) is None:
        raise InputError(f"No term has a student '{code}'. Give the code that the students table has.")
    link = student_link.update().where(student_link.c.student == code)
    if not connection.execute(link.values(generation=student_link.c.generation + 1)).rowcount:
        connection.execute(student_link.insert().values(student=code, generation=1))
