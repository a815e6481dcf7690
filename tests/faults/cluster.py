"""A PostgreSQL server of a test's own, which it may stop and start."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

from tests.databases import unavailable

PASSWORD = "open-sesame"
# PostgreSQL refuses to run as root.
_USER = "postgres" if os.geteuid() == 0 else None


class Cluster:
    def __init__(self, programs, folder):
        self._programs, self._folder = programs, folder
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self._port = probe.getsockname()[1]
        self.url = f"postgresql://postgres:{PASSWORD}@127.0.0.1:{self._port}/postgres"
        (folder / "password").write_text(PASSWORD)
        self._run(
            "initdb",
            "--username=postgres",
            "--auth=password",
            "--pwfile=password",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        )

    def start(self):
        options = f"-h 127.0.0.1 -p {self._port} -k '' -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "--log=log", f"--options={options}")

    def crash(self):
        if (self._folder / "data/postmaster.pid").exists():
            self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def _run(self, program, *arguments):
        line = [self._programs / program, *arguments, "--pgdata", self._folder / "data"]
        subprocess.run(line, cwd=self._folder, user=_USER, check=True, stdout=subprocess.DEVNULL)


@contextmanager
def running_cluster():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not found:
        unavailable("PostgreSQL's initdb is absent")
    # In /tmp, since the server's user may not be able to reach TMPDIR.
    with tempfile.TemporaryDirectory(prefix="ttdb-postgres.", dir="/tmp") as folder:
        if _USER:
            shutil.chown(folder, _USER)
        cluster = Cluster(Path(found).resolve().parent, Path(folder))
        try:
            cluster.start()
            yield cluster
        finally:
            cluster.crash()
