"""Turns a instance into arrays, and the search's answer back into a schedule."""

from ttdb.engine.compiler.compiled import Compiled

__all__ = ["Compiled"]
