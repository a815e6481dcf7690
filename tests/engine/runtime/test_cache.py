"""Where the compiled kernel is kept."""

import os
import subprocess
import sys

from ttdb.engine.runtime import jit


def test_each_kind_of_processor_has_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TTDB_CACHE", str(tmp_path))
    folder = jit._cache_folder()
    assert (folder.parent, jit._cache_folder()) == (tmp_path, folder)
    monkeypatch.setattr(jit, "get_host_cpu_features", lambda: "+sse2")
    assert jit._cache_folder() != folder


def test_a_cache_that_cannot_be_written_leaves_nothing_behind(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"TTDB_CACHE": str(tmp_path / "file"), "TMPDIR": str(tmp_path)}
    script = "from ttdb.engine.runtime import jit; print(jit._CACHE.parent)"
    used = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert (used.strip(), list(tmp_path.iterdir())) == (str(tmp_path), [tmp_path / "file"])
