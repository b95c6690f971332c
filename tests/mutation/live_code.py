"""Putting changed code into this process. No file is written, and a change is never undone."""

import ast
import builtins
import gc
import importlib
import sys
from collections.abc import Iterator, Sequence
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType

from tests.mutation.mutants import Mutant, Source
from tests.mutation.operators import called


class LiveCode:
    """The functions of the sources. They get new code in place, so every imported name sees the change."""

    def __init__(self, sources: Sequence[Source]) -> None:
        self._sources = sources
        for source in sources:
            loaded = importlib.import_module(source.module).__file__
            if loaded != str(source.path):
                raise ImportError(f"the tests would run {loaded}, and not {source.path}")
        self._functions = {str(source.path): list[FunctionType]() for source in sources}
        for found in gc.get_objects():
            if type(found) is FunctionType and "<" not in found.__code__.co_qualname:
                self._functions.get(found.__code__.co_filename, []).append(found)

    def mutate(self, mutant: Mutant) -> None:
        """For a mutant inside a function."""
        for node in ast.walk(mutant.source.tree):
            # A method that lost its only `super` would lose a free variable, and no longer fit its function.
            if isinstance(node, ast.FunctionDef) and any(
                called(inner) == "super" for inner in ast.walk(node)
            ):
                node.body.append(ast.Expr(ast.Name("super", ast.Load())))
        _apply(mutant)
        self._reload(mutant.source)

    def record_lines(self) -> dict[str, bytearray]:
        """From now on, each statement that runs sets the byte of its line. This is faster than tracing."""
        builtins.lines_run = lines_run = {}
        for source in self._sources:
            lines_run[source.name] = bytearray(source.tree.body[-1].end_lineno + 1)
            for node in list(ast.walk(source.tree)):
                for field in ("body", "orelse", "finalbody"):
                    if isinstance(block := getattr(node, field, None), list):
                        block[:] = [part for each in block for part in (_probe(source, each), each)]
            self._reload(source)
        return lines_run

    def _reload(self, source: Source) -> None:
        codes = {(code.co_qualname, code.co_firstlineno): code for code in _nested(_compiled(source))}
        for function in self._functions[str(source.path)]:
            function.__code__ = codes[function.__code__.co_qualname, function.__code__.co_firstlineno]


def forget_modules(root: Path) -> None:
    """So that the project is imported again. Libraries stay loaded."""
    packages = {path.name for path in root.iterdir() if path.is_dir()} - sys.stdlib_module_names
    for name in [name for name in sys.modules if name.partition(".")[0] in packages]:
        if not name.startswith(__package__):
            del sys.modules[name]


def mutate_on_import(mutant: Mutant) -> None:
    """For a mutant outside any function. The next import of its module runs it."""
    _apply(mutant)
    get_code = SourceFileLoader.get_code
    SourceFileLoader.get_code = lambda loader, name: (
        _compiled(mutant.source) if name == mutant.source.module else get_code(loader, name)
    )


def _apply(mutant: Mutant) -> None:
    mutant.slot.put(ast.copy_location(mutant.replacement, mutant.slot.node))


def _probe(source: Source, statement: ast.stmt) -> ast.stmt:
    (probe,) = ast.parse(f"lines_run[{source.name!r}][{statement.lineno}] = 1").body
    for node in ast.walk(probe):
        ast.copy_location(node, statement)
        node.end_lineno, node.end_col_offset = statement.lineno, statement.col_offset
    return probe


def _compiled(source: Source) -> CodeType:
    return compile(ast.fix_missing_locations(source.tree), str(source.path), "exec", dont_inherit=True)


def _nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant)
