"""Puts a fault in the user's words."""

from ttdb.model.errors import InputError, TtdbError, why


def as_user_error(error: Exception) -> TtdbError | None:
    """The error as a user should see it, with its exit status. None for a fault in ttdb itself."""
    if isinstance(error, TtdbError):
        return error
    if isinstance(error, OSError):
        wrong_path = FileNotFoundError | NotADirectoryError | IsADirectoryError | FileExistsError
        where = f"{error.filename}: " if error.filename else ""
        return (InputError if isinstance(error, wrong_path) else TtdbError)(f"{where}{why(error)}.")
    if isinstance(error, MemoryError):
        return TtdbError("the machine ran out of memory.")

    from sqlalchemy.exc import DBAPIError

    return TtdbError(f"the database says: {error.orig}") if isinstance(error, DBAPIError) else None
