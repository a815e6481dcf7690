"""What tests cannot ask of Windows."""

import sys

import pytest

IS_WINDOWS = sys.platform == "win32"

needs_modes = pytest.mark.skipif(IS_WINDOWS, reason="Windows has access lists in place of modes")
needs_links = pytest.mark.skipif(IS_WINDOWS, reason="Windows lets only administrators make symbolic links")
