"""The decorators that compile kernels, and the folder that caches the machine code."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs
from numba.core.registry import cpu_target

Function = TypeVar("Function", bound=Callable[..., Any])

# Without Numba's runtime there is no reference counting, which is most of the cost of a call.
_OPTIONS: dict[str, Any] = {"nogil": True, "_nrt": False, "error_model": "numpy"}


def _digest(*facts: object) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]


def _processor() -> object:
    """Numba keeps code for each kind of CPU, so the marks of what is compiled must differ too."""
    return cpu_target.target_context.codegen().magic_tuple()


def _find_folder() -> Path | None:
    """Numba misses a change to a function that a kernel calls, so every source names the folder."""
    here = Path(__file__).resolve().parent
    sources = [path.read_bytes() for path in sorted(here.rglob("*.py"))]
    installation = _digest(here, sys.prefix, _processor())
    version = _digest(sources, numba.__version__, sys.version_info[:2])
    bases: tuple[str | Path | None, ...] = (
        os.environ.get("NUMBA_CACHE_DIR"),
        platformdirs.user_cache_dir("dfop"),
        here / "__pycache__",
    )
    for base in filter(None, bases):
        folder = Path(base, "kernels", installation, version)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


FOLDER = _find_folder()
"""None where nothing is writable: each process then compiles for itself."""


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls."""
    usual = numba.config.CACHE_DIR  # type: ignore[attr-defined]
    numba.config.CACHE_DIR = str(FOLDER)  # type: ignore[attr-defined]
    try:
        return numba.njit(cache=FOLDER is not None, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual  # type: ignore[attr-defined]


def inner(function: Function) -> Function:
    """Compiles a function that only kernels call."""
    return _compile_inner(function, forceinline=False)


def inlined(function: Function) -> Function:
    """Compiles a small function into its callers, which spares passing their many arrays."""
    return _compile_inner(function, forceinline=True)


def _compile_inner(function: Callable[..., Any], forceinline: bool) -> Any:
    """Every integer argument becomes an int64. Numba would compile a copy for each width and
    each constant."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": forceinline}
    compiled: Any = numba.njit(**options, **_OPTIONS)(function)  # type: ignore[call-overload]
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, keywords: template([*map(_widen, args)], keywords)
    return compiled


def _widen(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)
