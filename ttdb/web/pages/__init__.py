"""The application's routes, a module for each subject."""

from ttdb.web.pages import terms

ALL = [terms.routes]
