"""`ttdb explain`, `suggest`, `move`, `pin` and `unpin`."""

from ttdb.cli.edit.explaining import explain
from ttdb.cli.edit.moving import move
from ttdb.cli.edit.pinning import pin, unpin
from ttdb.cli.edit.suggesting import suggest

__all__ = ["explain", "move", "pin", "suggest", "unpin"]
