"""Remembers what is slow to work out."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memo(Generic[T]):
    """The last few values, by key. Threads that want the same one wait for the first to make it."""

    def __init__(self, size: int) -> None:
        self._size, self._lock = size, threading.Lock()
        self._cells: dict[Hashable, tuple[threading.Lock, list[T]]] = {}

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            lock, made = self._cells[key] = self._cells.pop(key, (threading.Lock(), []))
            if len(self._cells) > self._size:
                del self._cells[next(iter(self._cells))]
        with lock:
            if not made:
                made.append(make())
            return made[0]
