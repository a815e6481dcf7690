"""Functions that only compiled code calls. They become machine code only as parts of their callers.

numba would optimise and assemble each by itself, with all that it calls, and again in each of its callers.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba import extending, types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import ConcreteTemplate, infer_global


class _Unassembled(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def register_inner(function: Callable[..., Any], signature: Any) -> None:
    """Lets compiled code call the function. It is translated when its first caller is."""

    @cache
    def translated() -> Any:
        flags, target = compiler.Flags(), cpu_target.target_context
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
        flags.nrt, flags.error_model = True, "numpy"
        library = _Unassembled(target.codegen(), function.__name__)
        arguments: tuple[Any, ...] = function, signature.args, signature.return_type, flags, {}, library
        return compiler.compile_extra(cpu_target.typing_context, target, *arguments)

    def call(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        context.add_linking_libs([translated().library])
        return context.call_internal(builder, translated().fndesc, signature, arguments)

    template = type(function.__name__, (ConcreteTemplate,), {"key": function, "cases": [signature]})
    infer_global(function, types.Function(template))
    extending.lower_builtin(function, *signature.args)(call)
