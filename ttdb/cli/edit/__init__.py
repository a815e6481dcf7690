"""`ttdb explain`, `suggest`, `move`, `pin` and `unpin`."""

from ttdb.cli.edit.changing import move, pin, unpin
from ttdb.cli.edit.explaining import explain
from ttdb.cli.edit.suggesting import suggest

__all__ = ["explain", "move", "pin", "suggest", "unpin"]
