"""Loading files, and the sample college."""

from dataclasses import replace
from typing import Annotated

from fastapi import Form, UploadFile
from pydantic import BaseModel, Field, Json

from ttdb.model.plurals import counted
from ttdb.model.sources import SourceFile
from ttdb.services import uploads
from ttdb.services.load import load_json
from ttdb.web.routing import Routes, Visit
from ttdb.web.wording import without_commands

routes = Routes("Loading")


class Upload(BaseModel):
    """Files to load together."""

    files: list[UploadFile] = Field(min_length=1)
    term: str = Field(default="", description="The term's code, if the files don't give it.")
    mapping: Json[dict[str, object]] | None = Field(default=None, description="A mapping file, as JSON.")
    force: bool = Field(default=False, description="Load even if most of the term would be retired.")

    def sources(self) -> list[SourceFile]:
        return [SourceFile(each.filename or "upload", each.file.read()) for each in self.files]


class Confirmation(BaseModel):
    """A body that holds nothing."""


UploadForm = Annotated[Upload, Form(media_type="multipart/form-data")]


@routes.page("/load", "manage", "load.html")
def limits(visit: Visit) -> dict[str, object]:
    """The most that one upload may hold, and the tables that a sheet may be."""
    return {"max_upload_mb": visit.config.serve.max_upload_mb, "tables": uploads.TABLES}


@routes.action("/load/preview", "manage")
def preview(visit: Visit, upload: UploadForm) -> uploads.UploadAccount:
    """How the files would be read, and what would change. It stores nothing."""
    found = uploads.account(
        visit.db, upload.sources(), upload.term.strip(), upload.mapping or {}, visit.config
    )
    warnings = [without_commands(each) for each in found.warnings]
    return replace(found, problem=without_commands(found.problem), warnings=warnings)


@routes.action("/load", "manage")
def load(visit: Visit, upload: UploadForm) -> dict[str, object]:
    """Loads the files, whole or not at all. Each table in them replaces the term's own."""
    report = uploads.store(
        visit.db,
        upload.sources(),
        upload.term.strip(),
        upload.mapping or {},
        visit.config,
        force=upload.force,
    )
    visit.warm(report.term)
    size = counted(report.counts["sections"], "class", "classes")
    message = f"Loaded. {report.term} has {size}." if report.changes else "Nothing has changed."
    return load_json(report) | {"message": message}


@routes.action("/load/sample", "manage")
def sample(visit: Visit, _: Confirmation) -> dict[str, str]:
    """Loads two years of a generated college into an empty database."""
    term = uploads.load_sample(visit.db, visit.config)
    return {"term": term, "message": "The generated college is loaded, with last year's schedule."}
