"""How the kernel is compiled and cached, and how it sees a State.

Inside the kernel a State is one record of scalars and bare pointers, so passing it costs nothing and
indexing counts no references. The price is that nothing checks an index. With NUMBA_DISABLE_JIT=1 the same
code runs as plain Python on memoryviews, which do check, and a test runs it so.
"""

import atexit
import ctypes
import hashlib
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast, get_type_hints
from weakref import WeakValueDictionary

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name
from numba import types
from numba.core.codegen import get_host_cpu_features
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    type_callable,
)
from platformdirs import user_cache_path

from ttdb.engine.problem import Bytes, Costs, Ints
from ttdb.engine.state import State

Function = TypeVar("Function", bound=Callable[..., Any])

_INTERPRETED = bool(numba.config.DISABLE_JIT)
_FIELDS = get_type_hints(State)
_ELEMENTS: dict[Any, Any] = {Bytes: np.uint8, Ints: np.int32, Costs: np.int64}
_TYPES: dict[Any, Any] = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.void}
_TYPES |= {kind: types.CPointer(numba.from_dtype(element)) for kind, element in _ELEMENTS.items()}
_TYPES[State] = _STATE = types.Opaque("State")
_PLACES = {name: place for place, name in enumerate(_FIELDS)}


class _Record(ctypes.Structure):
    _fields_ = [
        (name, ctypes.c_double if kind is float else ctypes.c_int64) for name, kind in _FIELDS.items()
    ]


class Handle:
    """Lends a State to the kernel. Its arrays change in place; its scalars are read and set in `scalars`."""

    def __init__(self, state: State) -> None:
        self.arrays = state
        values = vars(state).copy()
        for name, kind in _FIELDS.items():
            if kind in _ELEMENTS:
                array = values[name]
                if array.dtype != _ELEMENTS[kind] or array.ndim != 1 or not array.flags.c_contiguous:
                    raise TypeError(f"State.{name} is not a flat array of {_ELEMENTS[kind].__name__}")
                values[name] = memoryview(array) if _INTERPRETED else array.ctypes.data
        record = SimpleNamespace(**values) if _INTERPRETED else _Record(**values)
        self.scalars = cast(State, record)
        self.address = ctypes.addressof(record) if isinstance(record, _Record) else id(record)
        _handles[self.address] = self


_handles: WeakValueDictionary[int, Handle] = WeakValueDictionary()


def state_at(address: int) -> State:
    return _handles[address].scalars


def _field_pointer(context: Any, builder: Any, state: Any, name: str) -> Any:
    """Every field of the record is eight bytes wide."""
    pointer = builder.gep(state, [context.get_constant(types.intp, 8 * _PLACES[name])])
    return builder.bitcast(pointer, context.get_value_type(_TYPES[_FIELDS[name]]).as_pointer())


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _STATE

    def generic_resolve(self, _state: Any, name: str) -> Any:
        return _TYPES[_FIELDS[name]] if name in _FIELDS else None


def _get_field(context: Any, builder: Any, _type: Any, state: Any, name: str) -> Any:
    return builder.load(_field_pointer(context, builder, state, name))


def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    value = context.cast(builder, arguments[1], signature.args[1], _TYPES[_FIELDS[name]])
    builder.store(value, _field_pointer(context, builder, arguments[0], name))


def _address_to_state(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.inttoptr(arguments[0], context.get_value_type(_STATE))


infer_getattr(_Fields)
lower_getattr_generic(_STATE)(_get_field)
lower_setattr_generic(_STATE)(_set_field)
type_callable(state_at)(lambda _context: lambda _address: _STATE)
lower_builtin(state_at, types.int64)(_address_to_state)


def _cache_folder() -> Path:
    """numba doesn't notice a change in a function of another file, so the name holds a hash of them all."""
    engine = Path(__file__).parent
    # Its code serves one kind of processor, and a cluster's machines may share a home folder.
    processor = get_host_cpu_name(), get_host_cpu_features()
    digest = hashlib.sha256(f"{engine} {sys.version} {numba.__version__} {processor}".encode())
    named = [engine / name for name in ("jit.py", "problem.py", "state.py", "../problem/relations.py")]
    for source in [*named, *sorted((engine / "kernel").glob("*.py"))]:
        digest.update(source.read_bytes())
    # numba also starts afresh when the file of a cached function has a new date.
    digest.update(str((engine / "kernel" / "entries.py").stat().st_mtime_ns).encode())
    folder = Path(os.environ.get("TTDB_CACHE") or user_cache_path("ttdb")) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="ttdb-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


_CACHE = _cache_folder()
_DONE = _CACHE / "compiled"
_inner: list[Any] = []
_entries: list[Any] = []
_compiling = threading.Lock()


def kernel(function: Function) -> Function:
    """A function that only the kernel calls. Define it before its callers."""
    _inner.append(numba.njit(function, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True))
    return cast(Function, _inner[-1])


def cached(function: Function) -> Function:
    """An ordinary numba function that lets other threads run, kept in the user's cache folder."""
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(_CACHE)
    try:
        return cast(Function, numba.njit(function, error_model="numpy", nogil=True, cache=True))
    finally:
        numba.config.CACHE_DIR = usual


def entry(function: Function) -> Function:
    """A function of the kernel that Python calls, with the address of a Handle."""
    _entries.append(cached(function))
    return cast(Function, _entries[-1])


def is_cached() -> bool:
    return _INTERPRETED or _DONE.exists()


def compile_all() -> None:
    """Compiles each function once, for the types of its annotations, or reads the entries from the cache."""
    with _compiling:
        for function in [] if _INTERPRETED else _entries if is_cached() else _inner + _entries:
            if not function.signatures:
                hints = [_TYPES[kind] for kind in get_type_hints(function.py_func).values()]
                function.compile(hints[-1](*hints[:-1]))
                function.disable_compile()
        if not is_cached():
            _DONE.touch()
