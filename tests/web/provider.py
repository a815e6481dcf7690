"""An OpenID Connect provider that signs in whoever is named. It is a program of its own, on loopback."""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.databases import unavailable

# It is built on Authlib, as ttdb is, and needs an older one. So it has its own environment.
PYTHON = Path(sys.prefix) / "provider" / "bin" / "python"
UNTIL_INPUT_ENDS = """
import sys, oidc_provider_mock
with oidc_provider_mock.run_server_in_thread() as server:
    print(server.server_port, flush=True)
    sys.stdin.read()
"""


@contextmanager
def running_provider():
    """Gives its issuer."""
    if not PYTHON.exists():
        unavailable("there is no OpenID Connect provider; `make test-slow` installs one")
    with subprocess.Popen(
        [PYTHON, "-I", "-c", UNTIL_INPUT_ENDS],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=os.environ | {"AUTHLIB_INSECURE_TRANSPORT": "1"},
    ) as process:
        yield f"http://localhost:{int(process.stdout.readline())}"
