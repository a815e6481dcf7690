"""A real server on loopback, in a thread of the test's process."""

import threading
from contextlib import closing, contextmanager

import httpx2

from ttdb.services.workspace import open_workspace
from ttdb.settings import Config
from ttdb.web import server as web

HEADER = "X-Remote-User"
# Each person is named for their role. The department is BIO, and the professor's code is P1.
ROLES = {
    "schedulers": ["scheduler", "scheduler2"],
    "departments": {"BIO": ["department"]},
    "professors": {"professor": "P1"},
    "viewers": ["viewer"],
}
BEHIND_A_PROXY = {
    "url": "http://localhost",
    "proxy": {"header": HEADER, "addresses": ["127.0.0.1"]},
    "roles": ROLES,
}


class Running:
    def __init__(self, workspace, port, address):
        self.db, self.address, self.url = workspace.db, address, f"http://127.0.0.1:{port}"

    def client(self, user=None, **options):
        """Behind a proxy, it is signed in as the user."""
        headers = {HEADER: user} if user else {}
        # Reading the system's certificates would take longer than most tests, and there is no TLS here.
        return httpx2.Client(
            base_url=self.url, headers=headers, trust_env=False, verify=False, timeout=120, **options
        )


@contextmanager
def running(location, serve=BEHIND_A_PROXY, **settings):
    """`serve` may be a function of the port."""
    with (
        open_workspace(str(location), Config(), create=True) as plain,
        closing(web.listen(plain, "127.0.0.1", 0)) as listener,
    ):
        port = listener.getsockname()[1]
        config = Config(db=str(location), serve=serve(port) if callable(serve) else serve, **settings)
        workspace = plain._replace(config=config)
        server, address = web.prepare(workspace, "127.0.0.1", listener)
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield Running(workspace, port, address)
        finally:
            server.should_exit = True
            thread.join()
