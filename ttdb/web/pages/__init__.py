"""The application's routes, a module for each subject."""

from ttdb.web.pages import (
    board,
    drafts,
    exam_board,
    finals,
    forms,
    jobs,
    loading,
    overview,
    proposals,
    site,
    subjects,
    terms,
    versions,
)

ALL = [
    terms.routes,
    loading.routes,
    overview.routes,
    subjects.routes,
    jobs.routes,
    versions.routes,
    site.routes,
    board.routes,
    drafts.routes,
    forms.routes,
    proposals.routes,
    finals.routes,
    exam_board.routes,
]
