"""A real Dask scheduler and workers, each a process that listens on loopback alone."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

PROJECT = Path(__file__).parents[3]
HOST = "127.0.0.1"
# Dask serves its health check over HTTP even with the dashboard off.
QUIET = ["--host", HOST, "--no-dashboard", "--dashboard-address", f"{HOST}:0"]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never came about"
        time.sleep(0.02)
    return result


class LoopbackCluster:
    def __init__(self, folder):
        self.folder, self.workers, self.scheduler, self.client = folder, [], None, None

    def keep(self, count):
        """Starts whatever it takes to have a scheduler and so many workers, of one thread each."""
        if self.scheduler is None or self.scheduler.poll() is not None:
            self._start_scheduler()
        while len(self.workers) > count:
            self.kill_worker()
        while len(self.workers) < count:
            self.add_worker()
        self.wait_for_workers()

    def add_worker(self, **environment):
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", str(self.folder)]
        self.workers.append(self._start("dask_worker", [self.address, *options], environment))

    def wait_for_workers(self):
        wait_until(lambda: len(self.client.nthreads()) == len(self.workers))

    def kill_worker(self, place=-1):
        worker = self.workers.pop(place)
        worker.kill()
        worker.wait()

    def close(self):
        if self.client:
            self.client.close()
        if self.scheduler:
            self.scheduler.kill()
            self.scheduler.wait()
        while self.workers:
            self.kill_worker()

    def _start_scheduler(self):
        from distributed import Client

        file = self.folder / "scheduler.json"
        file.unlink(missing_ok=True)
        self.scheduler = self._start("dask_scheduler", ["--port", "0", "--scheduler-file", str(file)], {})
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        self.client = Client(self.address, set_as_default=False)

    def _start(self, program, arguments, environment):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *QUIET]
        with (self.folder / "log").open("ab") as log:
            return subprocess.Popen(
                command, stdout=log, stderr=log, cwd=PROJECT, env=os.environ | environment
            )


class Tap:
    """Stands before the scheduler, and keeps every byte that a client sends through it."""

    def __init__(self, scheduler_address):
        self._scheduler = HOST, int(scheduler_address.rpartition(":")[2])
        self._listener = socket.create_server((HOST, 0))
        self._streams = []
        self.address = f"tcp://{HOST}:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        """Gives all that was sent."""
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        return b"".join(self._streams)

    def _accept(self):
        with suppress(OSError):
            while True:
                client, scheduler = self._listener.accept()[0], socket.create_connection(self._scheduler)
                self._streams.append(bytearray())
                for ends in ((client, scheduler, self._streams[-1]), (scheduler, client, bytearray())):
                    threading.Thread(target=_relay, args=ends, daemon=True).start()


def _relay(source, sink, kept):
    with source, suppress(OSError):
        sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while data := source.recv(1 << 16):
            kept += data
            sink.sendall(data)
        sink.shutdown(socket.SHUT_WR)
