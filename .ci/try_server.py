"""Starts the `ttdb` on the PATH as a server, and asks it for pages, their assets and a solve.

Usage: python .ci/try_server.py TERM
"""

import re
import subprocess
import sys
import time

import httpx2

PAGES = ("/", "/overview", "/board", "/versions")


def visit(client: httpx2.Client, term: str) -> None:
    assets = set()
    for path in PAGES:
        page = client.get(path, params={"term": term}).raise_for_status().text
        assert term in page, path
        assets |= set(re.findall(r'(?:src|href)="(/assets/[^"]+)"', page))
    assert {".css", ".js"} <= {name[name.rindex(".") :] for name in assets}, assets
    for name in assets:
        assert client.get(name).raise_for_status().content, name
    assert "/api/solve" in client.get("/api/openapi.json").raise_for_status().json()["paths"]

    # A job's process is spawned, and so must find the package by itself.
    job = client.post("/api/solve", json={"term": term, "seconds": 1}).raise_for_status().json()["job"]
    while (found := client.get("/api/job/state", params={"job": job}).json())["state"] == "running":
        time.sleep(0.2)
    assert found["state"] in ("review", "done"), found
    print(f"Served {len(PAGES)} pages, {len(assets)} assets and a solve.")


def main(term: str) -> None:
    with subprocess.Popen(["ttdb", "serve", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            address = httpx2.URL(server.stdout.readline().strip())
            base = address.copy_with(query=None)
            with httpx2.Client(base_url=base, follow_redirects=True, trust_env=False, timeout=120) as client:
                client.get(address).raise_for_status()
                visit(client, term)
        finally:
            server.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
