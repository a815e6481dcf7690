"""How a kernel is compiled and cached, and how it sees a state.

Inside the kernel a state is one record of scalars and bare pointers, so passing it costs nothing and
indexing counts no references. The cost is that nothing checks an index. With NUMBA_DISABLE_JIT=1 the same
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
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Generic, TypeVar, cast, get_type_hints
from weakref import WeakValueDictionary

import numba
import numpy as np
from llvmlite.binding import get_host_cpu_name
from numba import extending, types
from numba.core.codegen import get_host_cpu_features
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate
from platformdirs import user_cache_path

from ttdb.engine.runtime.arrays import Bytes, Costs, Ints

Function = TypeVar("Function", bound=Callable[..., Any])

_INTERPRETED = bool(numba.config.DISABLE_JIT)
ELEMENTS: dict[Any, Any] = {Bytes: np.uint8, Ints: np.int32, Costs: np.int64}
_TYPES: dict[Any, Any] = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.void}
_TYPES |= {kind: types.CPointer(numba.from_dtype(element)) for kind, element in ELEMENTS.items()}


@dataclass
class KernelState:
    """The fields that every kernel's state begins with. List it last among the state's bases."""

    random: int


AnyState = TypeVar("AnyState", bound=KernelState)


class Handle(Generic[AnyState]):
    """A state lent to the kernel. Its arrays change in place; its scalars are read and set in `scalars`."""

    def __init__(self, state: AnyState) -> None:
        self.arrays = state
        values = vars(state).copy()
        for name, kind in _fields(type(state)).items():
            if kind in ELEMENTS:
                array = values[name]
                if array.dtype != ELEMENTS[kind] or array.ndim != 1 or not array.flags.c_contiguous:
                    raise TypeError(f"State.{name} is not a flat array of {ELEMENTS[kind].__name__}")
                values[name] = memoryview(array) if _INTERPRETED else array.ctypes.data
        record = SimpleNamespace(**values) if _INTERPRETED else _records[type(state)](**values)
        self.scalars = cast(AnyState, record)
        self.address = id(record) if _INTERPRETED else ctypes.addressof(cast(Any, record))
        _handles[self.address] = self


_fields: Callable[[type], dict[str, Any]] = cache(get_type_hints)
_handles: WeakValueDictionary[int, Handle[Any]] = WeakValueDictionary()
_records: dict[type, Any] = {}


class _StateType(types.Opaque):  # type: ignore[misc]
    """A state as numba sees it. Any of them will do where a KernelState is asked for."""

    def can_convert_to(self, _context: Any, other: Any) -> Any:
        return Conversion.safe if other == _TYPES[KernelState] else None


extending.register_model(_StateType)(extending.models.OpaqueModel)
extending.lower_cast(_StateType, _StateType)(lambda _context, _builder, _source, _target, value: value)


def register_state(state_class: type[AnyState]) -> Callable[[int], AnyState]:
    """Shows a dataclass to numba as a record. Gives the function that turns a Handle's address into one."""
    fields = _fields(state_class)
    _TYPES[state_class] = state_type = _StateType(f"{state_class.__module__}.{state_class.__name__}")
    layout = [(name, ctypes.c_double if kind is float else ctypes.c_int64) for name, kind in fields.items()]
    _records[state_class] = record = type("Record", (ctypes.Structure,), {"_fields_": layout})

    def pointer(context: Any, builder: Any, state: Any, name: str) -> Any:
        byte = builder.gep(state, [context.get_constant(types.intp, getattr(record, name).offset)])
        return builder.bitcast(byte, context.get_value_type(_TYPES[fields[name]]).as_pointer())

    def load(context: Any, builder: Any, _type: Any, state: Any, name: str) -> Any:
        return builder.load(pointer(context, builder, state, name))

    def store(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
        value = context.cast(builder, arguments[1], signature.args[1], _TYPES[fields[name]])
        builder.store(value, pointer(context, builder, arguments[0], name))

    def from_address(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(state_type))

    def state_at(address: int) -> AnyState:
        return cast(AnyState, _handles[address].scalars)

    class Attributes(AttributeTemplate):  # type: ignore[misc]
        key = state_type

        def generic_resolve(self, _state: Any, name: str) -> Any:
            return _TYPES[fields[name]] if name in fields else None

    extending.infer_getattr(Attributes)
    extending.lower_getattr_generic(state_type)(load)
    extending.lower_setattr_generic(state_type)(store)
    extending.type_callable(state_at)(lambda _context: lambda _address: state_type)
    extending.lower_builtin(state_at, types.int64)(from_address)
    return state_at


register_state(KernelState)

# Everything that a kernel compiles in, as patterns within the engine's folder.
_SOURCES = (
    *("parameters.py", "runtime/jit.py", "runtime/rng.py", "runtime/bits.py", "../problem/relations.py"),
    *("*/parameters.py", "*/problem.py", "*/state.py", "*/kernel/*.py"),
)


def _cache_folder() -> Path:
    """The folder for compiled code, named by a hash of its sources: numba notices a change in only one."""
    engine = Path(__file__).parents[1]
    # Its code serves one kind of processor, and a cluster's machines may share a home folder.
    processor = get_host_cpu_name(), get_host_cpu_features()
    digest = hashlib.sha256(f"{engine} {sys.version} {numba.__version__} {processor}".encode())
    for source in sorted(path for pattern in _SOURCES for path in engine.glob(pattern)):
        digest.update(source.read_bytes())
        # numba also starts afresh when the file of a cached function has a new date.
        digest.update(str(source.stat().st_mtime_ns).encode() if source.name == "entries.py" else b"")
    folder = Path(os.environ.get("TTDB_CACHE") or user_cache_path("ttdb")) / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="ttdb-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


_CACHE = _cache_folder()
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


def _of(search: str, functions: list[Any]) -> list[Any]:
    """The functions of one search, and those that all share."""
    return [function for function in functions if function.__module__.split(".")[2] in (search, "runtime")]


def is_cached(search: str = "classes") -> bool:
    """Whether each of a search's modules of entries has left its mark in the cache folder."""
    return _INTERPRETED or all((_CACHE / function.__module__).exists() for function in _of(search, _entries))


def compile_all(search: str = "classes") -> None:
    """Compiles a search's functions for the types of their annotations, or reads them from the cache."""
    with _compiling:
        needed = [] if _INTERPRETED else _entries if is_cached(search) else _inner + _entries
        for function in _of(search, needed):
            if not function.signatures:
                hints = [_TYPES[kind] for kind in get_type_hints(function.py_func).values()]
                function.compile(hints[-1](*hints[:-1]))
                function.disable_compile()
        for function in [] if is_cached(search) else _of(search, _entries):
            (_CACHE / function.__module__).touch()
