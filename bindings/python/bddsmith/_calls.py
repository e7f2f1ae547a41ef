"""Calls into the C library. cffi releases the GIL during each."""

from __future__ import annotations

import contextlib
import enum
import importlib
import operator
import threading
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

# maturin generates it, so a type checker cannot see it.
_native = importlib.import_module("._native", __package__)
ffi: Any = _native.ffi
lib: Any = _native.lib

VERSION: str = ffi.string(lib.bddsmith_version()).decode()
SIZE_MAX: int = int(ffi.cast("size_t", -1))


class Status(enum.IntEnum):
    """Why a call was refused. The numbers are those of the C library."""

    NULL_POINTER = 1
    INVALID_ARGUMENT = 2
    BUFFER_TOO_SMALL = 3
    MALFORMED_RANK = 4
    RANK_TOO_LARGE = 5
    EMPTY_CLASS = 6
    INVALID_DIAGRAM = 7
    NOT_IN_CLASS = 8
    LIMIT = 9
    OUT_OF_MEMORY = 10
    THREAD_FAILED = 11
    CANCELLED = 12
    BAD_FILE = 13
    NOT_UNIFORM = CHAINS_DISAGREE = 14
    END = 15
    PACKAGE_FAILED = 16
    INTERNAL = 17


class Error(ValueError):
    """A refusal: its cause in words, and its `status`."""

    def __init__(self, message: str, status: Status = Status.INVALID_ARGUMENT) -> None:
        super().__init__(message)
        self.status = status


class _Thread(threading.local):
    # What a callback raised, which includes Ctrl-C.
    raised: BaseException | None = None
    has_options: bool = False


_thread = _Thread()


def check(status: int) -> None:
    raised, _thread.raised = _thread.raised, None
    if raised is not None:
        raise raised
    if status:
        raise Error(ffi.string(lib.bddsmith_last_error()).decode(), Status(status))


def callback(type_name: str, function: Callable[..., bool]) -> Any:
    """Once one has raised, all answer False, and the call that ran them raises that."""

    def answer(*args: object) -> bool:
        return _thread.raised is None and function(*args)

    def remember(_type: object, exception: BaseException, _traceback: object) -> None:
        _thread.raised = exception

    return ffi.callback(type_name, answer, error=False, onerror=remember)


def progress_callback(progress: Callable[[float], object] | None) -> Any:
    """Running any Python at all lets a pending Ctrl-C raise, so even None needs a callback."""

    def report(fraction: float, _user: object) -> bool:
        answer = None if progress is None else progress(fraction)
        return answer is None or bool(answer)

    return callback("bddsmith_progress", report)


def _set_thread_options(progress: Any, work_limit: float | None = None) -> None:
    options = ffi.gc(lib.bddsmith_options_new(0), lib.bddsmith_options_free)
    check(lib.bddsmith_options_set_progress(options, progress, ffi.NULL))
    if work_limit is not None:
        check(lib.bddsmith_options_set_work_limit(options, work_limit))
    check(lib.bddsmith_set_thread_options(options))
    _thread.has_options = True


_ONLY_CTRL_C = progress_callback(None)


def _allow_ctrl_c() -> None:
    if not _thread.has_options:
        _set_thread_options(_ONLY_CTRL_C)


@contextlib.contextmanager
def thread_options(progress: Callable[[float], object] | None, work_limit: float | None) -> Iterator[None]:
    """For the calls without a context that are made meanwhile."""
    report = progress_callback(progress)
    try:
        _set_thread_options(report, work_limit)
        yield
    finally:
        _set_thread_options(_ONLY_CTRL_C)


def make(function: Any, type_name: str, *args: object) -> Any:
    """The handle that a function gives through its last argument. It frees itself."""
    _allow_ctrl_c()
    out = ffi.new(f"{type_name} **")
    status = function(*args, out)
    handle = None if status else ffi.gc(out[0], getattr(lib, f"{type_name}_free"))
    check(status)
    return handle


def output(function: Any, *args: object, capacity: int = 4096, item: str = "char") -> bytes:
    """What a function writes into a buffer."""
    _allow_ctrl_c()
    needed = ffi.new("size_t *")
    while True:
        buffer = ffi.new(f"{item}[]", capacity)
        status = function(*args, buffer, capacity, needed)
        if status != Status.BUFFER_TOO_SMALL:
            check(status)
            return bytes(ffi.buffer(buffer, needed[0]))
        capacity = needed[0]


def text(function: Any, *args: object) -> str:
    return output(function, *args)[:-1].decode()


# Through Decimal, since int and str refuse numbers of more than 4300 digits.
def from_decimal(digits: str) -> int:
    return int(Decimal(digits))


def to_decimal(number: int) -> bytes:
    return f"{Decimal(operator.index(number)):f}".encode()
