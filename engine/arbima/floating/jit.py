"""The decorators of compiled code."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding as llvm  # type: ignore[import-untyped]
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering

from arbima.floating.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered and fused, but NaN and infinity keep their meaning.
_FAST = {"contract", "reassoc", "nsz"}


def kernel(function: F) -> F:
    """Compiled on first use and cached. Arithmetic is strict IEEE, and division by zero does not raise."""
    return cast(F, _cached(function))


def driver(function: F) -> F:
    """A kernel that leaves all long loops to `hot` functions, and so is compiled for size."""
    vars(function)["attribute"] = "optsize"
    return cast(F, _cached(function, pipeline_class=_Compiler))


def inner(function: F) -> F:
    """Compiled, for size, only into the kernels that call it. From Python it runs as plain Python."""
    return _callable_from_kernels(function, "optsize", allocates=True)


def lean(function: F) -> F:
    """An `inner` function that counts no references, and so must neither allocate nor return an array."""
    return _callable_from_kernels(function, "optsize", allocates=False)


def hot(function: F) -> F:
    """A `lean` function whose loops are long, and are vectorised."""
    return _callable_from_kernels(function, "noinline", allocates=False)


def inlined(function: F) -> F:
    """Copied into its only caller. Each level of calls above the filters compiles all of them once more."""
    return cast(F, numba.njit(function, inline="always"))


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher = numba.njit(function, error_model="numpy", no_cfunc_wrapper=True, **options)
    dispatcher._cache = KernelCache(function)
    return dispatcher


def _callable_from_kernels(function: F, attribute: str, allocates: bool) -> F:
    if numba.config.DISABLE_JIT:
        return function
    # numba's own register_jitable would compile it again for each kind of caller.
    options = {"no_cfunc_wrapper": True, "no_cpython_wrapper": True, "pipeline_class": _Compiler, "_nrt": allocates}
    dispatcher = numba.njit(function, error_model="numpy", fastmath=_FAST, **options)
    vars(function).update(attribute=attribute, dispatcher=dispatcher, _numba_type_=numba.typeof(dispatcher))
    return function


class _Lower(Lower):  # type: ignore[misc]
    def setup_function(self, fndesc: Any) -> None:
        super().setup_function(fndesc)
        self.function.attributes.add(self.func_ir.func_id.func.attribute)


class _LinkedOnly(JITCodeLibrary):  # type: ignore[misc]
    """The code of a function that only kernels call.

    numba would optimise it and make machine code of it, with all that it calls, and then do so again in each caller.
    """

    _final_module: Any

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        """Only the variables that numba goes on to set are given a place in memory."""
        self._finalize_dynamic_globals()
        code = self._final_module
        variables = [str(variable) for variable in code.global_variables if variable.name.startswith("_ZN08NumbaEnv")]
        self._final_module = llvm.parse_assembly("\n".join(variables))
        self._final_module.triple = code.triple
        super()._finalize_final_module()
        self._final_module = code


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(NativeLowering):  # type: ignore[misc]
    _name = "arbima_lowering"
    lowering_class = _Lower

    def run_pass(self, state: Any) -> Any:
        if state.flags.no_cpython_wrapper:
            state.library = _LinkedOnly(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().run_pass(state)


class _Compiler(CompilerBase):  # type: ignore[misc]
    """numba's own pipeline, but for one LLVM attribute on each function.

    Vectorising every three-element loop, again at each level of calls, would take most of the compile time.
    """

    def define_pipelines(self) -> list[Any]:
        manager = DefaultPassBuilder.define_nopython_pipeline(self.state)
        manager.passes = [(_Lowering if step is NativeLowering else step, text) for step, text in manager.passes]
        manager.finalize()
        return [manager]
