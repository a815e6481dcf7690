"""How a kernel is compiled and cached, and how it sees a state.

Inside the kernel a state is one record of scalars and bare pointers, so passing it costs nothing and
indexing counts no references. The cost is that nothing checks an index. With NUMBA_DISABLE_JIT=1 the same
code runs as plain Python on memoryviews, which do check, and a test runs it so.
"""

import ctypes
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from types import SimpleNamespace
from typing import Any, Generic, TypeVar, cast, get_type_hints
from weakref import WeakValueDictionary

import numba
import numpy as np
from numba import extending, types
from numba.core.typeconv import Conversion
from numba.core.typing.templates import AttributeTemplate

from ttdb.engine.runtime.arrays import Bytes, Costs, Ints
from ttdb.engine.runtime.cache import CachePart, cache_folder
from ttdb.engine.runtime.inner import register_inner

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

_CACHE = cache_folder()
_entries: list[Any] = []
_compiling = threading.Lock()


def _signature(function: Callable[..., Any]) -> Any:
    *arguments, result = (_TYPES[kind] for kind in get_type_hints(function).values())
    return result(*arguments)


def kernel(function: Function) -> Function:
    """A function that only the kernel calls, with the types of its annotations."""
    register_inner(function, _signature(function))
    return function


def cache_part(name: str) -> CachePart:
    return CachePart(_CACHE / name)


def cached(part: str) -> Callable[[Function], Function]:
    """For an ordinary numba function that lets other threads run. Compile it while `using` its part."""

    def declare(function: Function) -> Function:
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_part(part).folder)
        try:
            return cast(Function, numba.njit(function, error_model="numpy", nogil=True, cache=True))
        finally:
            numba.config.CACHE_DIR = usual

    return declare


def entry(function: Function) -> Function:
    """A function of the kernel that Python calls, with the address of a Handle."""
    _entries.append(cached(_search_of(function))(function))
    return cast(Function, _entries[-1])


def _search_of(function: Any) -> str:
    return str(function.__module__.split(".")[2])


def is_cached(search: str = "classes") -> bool:
    return _INTERPRETED or cache_part(search).is_whole()


def compile_all(search: str = "classes") -> None:
    """Compiles a search's functions for the types of their annotations, or reads them from the cache."""
    entries = [function for function in _entries if _search_of(function) == search]
    with _compiling:
        if _INTERPRETED or all(function.signatures for function in entries):
            return
        with cache_part(search).using():
            for function in entries:
                if not function.signatures:
                    function.compile(_signature(function.py_func))
                    function.disable_compile()
