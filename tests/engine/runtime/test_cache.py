"""Where the compiled kernel is kept."""

import os
import subprocess
import sys

import pytest

from ttdb.engine.runtime import cache, jit


def test_each_kind_of_processor_has_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TTDB_CACHE", str(tmp_path))
    folder = cache.cache_folder()
    assert (folder.parent, cache.cache_folder()) == (tmp_path, folder)
    monkeypatch.setattr(cache, "get_host_cpu_features", lambda: "+sse2")
    assert cache.cache_folder() != folder


def test_a_cache_that_cannot_be_written_leaves_nothing_behind(tmp_path):
    (tmp_path / "file").touch()
    environment = os.environ | {"TTDB_CACHE": str(tmp_path / "file"), "TMPDIR": str(tmp_path)}
    script = "from ttdb.engine.runtime import jit; print(jit._CACHE.parent)"
    used = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert (used.strip(), list(tmp_path.iterdir())) == (str(tmp_path), [tmp_path / "file"])


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "one bit": lambda content: content[:-9] + bytes([content[-9] ^ 1]) + content[-8:],
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("pattern", ["part/*/*.nbi", "part/*/*.nbc", "*.sha256"])
def test_a_damaged_file_is_compiled_again(tmp_path, monkeypatch, pattern, damage):
    monkeypatch.setattr(jit, "_CACHE", tmp_path)

    def was_read_from_the_cache():
        double = jit.cached("part")(twice)
        with jit.cache_part("part").using():
            assert double(21) == 42
        return bool(double.stats.cache_hits)

    assert [was_read_from_the_cache(), was_read_from_the_cache()] == [False, True]
    (file,) = tmp_path.glob(pattern)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [was_read_from_the_cache(), was_read_from_the_cache()] == [False, True]


def twice(number):
    return 2 * number
