"""A cache of compiled kernels that avoids the traps of numba's own.

A compiled kernel is filed under a hash of every source that it can call, so no edit leaves a caller stale. It is looked
for in several folders, none of which need be writable, and code built for a processor with fewer features is accepted.
"""

import ast
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_HERE = Path(__file__).parent
_IN_PACKAGE = _HERE / "__pycache__"


def is_cached(compiled: Any) -> bool:
    """Whether this kernel can run without being compiled."""
    return bool(compiled.signatures) or any(compiled._cache.usable("*", compiled.targetctx.codegen()))


@contextmanager
def compile_lock() -> Iterator[None]:
    """Of several processes that start at once, one compiles and the others then load its work.

    The holder also removes the drafts that a process left when it was killed.
    """
    folder = _writable_folder()
    try:
        import fcntl
    except ImportError:  # Windows
        folder = None
    if folder is None:
        yield
        return
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            for draft in _listing(folder, "*.draft"):
                draft.unlink()
        yield
    finally:
        os.close(descriptor)


class KernelCache(NullCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        # Now, since the files may be edited between this import and the compilation.
        self._current = f"{self._name}-{_version(Path(function.__code__.co_filename))}"

    def usable(self, signature: str, codegen: Any) -> Iterator[bytes]:
        """The stored builds that this processor can run, its own first."""
        triple, _, features = codegen.magic_tuple()
        own = _digest(codegen.magic_tuple())
        pattern = f"{self._current}-{signature}-*.kernel"
        paths = [path for folder in _folders() for path in _listing(folder, pattern)]
        for path in sorted(paths, key=lambda path: not path.stem.endswith(own)):
            with suppress(OSError, EOFError, pickle.UnpicklingError):
                built_for, needs, payload = pickle.loads(path.read_bytes())
                if path.stem.endswith(own) or (built_for == triple and needs <= _enabled(features)):
                    yield payload

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        for payload in self.usable(_digest(sig), target_context.codegen()):
            rtsys.initialize(target_context)  # all that loading needs; a refresh would import the whole compiler
            return CompileResult._rebuild(target_context, *pickle.loads(payload))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        folder = _writable_folder()
        if folder is None or cres.library.has_dynamic_globals:
            return
        target = cres.codegen.magic_tuple()
        triple, processor, features = target
        # A processor that is only named implies features that are not listed.
        needs = _enabled(features) if features or processor == "generic" else {processor}
        path = folder / f"{self._current}-{_digest(sig)}-{_digest(target)}.kernel"
        with suppress(OSError):  # a full disk costs only the next start
            _write_whole(path, pickle.dumps((triple, needs, dumps(cres._reduce()))))
            for old in _listing(_IN_PACKAGE, f"{self._name}-*.kernel"):
                if not old.name.startswith(self._current):
                    old.unlink()


def _write_whole(path: Path, content: bytes) -> None:
    """No reader sees a part of the file, and neither Ctrl-C nor a full disk leaves one behind."""
    draft = path.with_suffix(f".{os.getpid()}.draft")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _folders() -> list[Path]:
    """In order of preference. Loading a kernel runs it, so a shared temporary folder counts only if it is private."""
    chosen = os.environ.get("ARBIMA_CACHE_DIR")
    folders = [Path(chosen), _IN_PACKAGE] if chosen else [_IN_PACKAGE]
    with suppress(RuntimeError):  # no home
        folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "arbima")
    if not hasattr(os, "getuid"):
        return folders
    with suppress(OSError):
        private = Path(tempfile.gettempdir()) / f"arbima-{os.getuid()}"
        private.mkdir(mode=0o700, exist_ok=True)
        status = private.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            folders.append(private)
    return folders


def _writable_folder() -> Path | None:
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


def _listing(folder: Path, pattern: str) -> list[Path]:
    try:
        return sorted(folder.glob(pattern))
    except OSError:
        return []


@cache
def _version(source: Path) -> str:
    """A hash of the compiler, this file's code, and that of the kernel files that it imports, however indirectly."""
    codes: dict[Path, str] = {}
    pending = [source]
    while pending:
        path = pending.pop()
        if path not in codes:
            codes[path], imported = _read(path)
            pending += imported
    return _digest((sorted(filter(None, codes.values())), numba.__version__, sys.version_info[:2]))


@cache
def _read(path: Path) -> tuple[str, list[Path]]:
    """A file's code without its comments, and the files that it imports. Nothing, if it has no compiled code."""
    text = path.read_text(encoding="utf-8") if path.is_file() else ""
    if "numba" not in text and "arbima.floating.jit" not in text:
        return "", []
    tree = ast.parse(text)
    imported = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node):
            del node.body[0]
        elif isinstance(node, ast.ImportFrom) and (node.module or "").startswith("arbima.") and node.module != __name__:
            place = _HERE.parent.joinpath(*str(node.module).split(".")[1:])
            imported += [place.with_suffix(".py"), *(place / f"{alias.name}.py" for alias in node.names)]
    return ast.dump(tree), imported


def _enabled(features: str) -> set[str]:
    return {feature for feature in features.split(",") if feature.startswith("+")}


def _digest(value: object) -> str:
    return hashlib.sha256(str(value).encode()).hexdigest()[:16]
