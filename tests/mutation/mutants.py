"""The mutants of a source file, each with a name that holds no line number."""

import ast
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tests.mutation.operators import called, changes

# For these calls, the arguments from this place on are a message or an amount of work.
_NO_LOGIC_FROM = {"require": 1, "step": 0, "spend": 0}
_NOT_RUN = {"annotation", "returns", "decorator_list", "bases"}
_BLOCKS = ("body", "orelse", "handlers", "finalbody")


@dataclass(frozen=True)
class Slot:
    """The place of a node in its parent."""

    parent: ast.AST
    field: str
    index: int | None

    @property
    def node(self) -> ast.AST:
        value = getattr(self.parent, self.field)
        return value if self.index is None else value[self.index]

    def put(self, node: ast.AST) -> None:
        if self.index is None:
            setattr(self.parent, self.field, node)
        else:
            getattr(self.parent, self.field)[self.index] = node

    @contextmanager
    def holding(self, node: ast.AST) -> Iterator[None]:
        original = self.node
        self.put(node)
        try:
            yield
        finally:
            self.put(original)


@dataclass(frozen=True)
class Mutant:
    source: "Source"
    name: str  # such as "Box.at_most: self.empty |= «value < low → value <= low»"
    kind: str
    line: int  # where its statement starts
    on_import: bool  # it is outside the body of any function
    slot: Slot
    replacement: ast.AST

    @property
    def definition(self) -> str:
        return self.name.partition(":")[0]


class Source:
    """A file to mutate, but for the functions, classes and constants that are named in `left_out`."""

    def __init__(self, root: Path, name: str, left_out: Collection[str] = ()) -> None:
        self.name, self.path, self._left_out = name, root / name, left_out
        self.module = name.removesuffix(".py").replace("/", ".")
        self.tree = ast.parse(self.path.read_bytes())

    @cached_property
    def mutants(self) -> list[Mutant]:
        found, seen = [], Counter[str]()
        for slot, scope, function in self._statements(self.tree, (), None):
            statement = slot.node
            for inner, kind, replacement in _changes_in(slot, function):
                name = f"{'.'.join(scope) or 'module'}: {_marked(slot, inner, replacement)}"
                seen[name] += 1
                name += f" #{seen[name]}" if seen[name] > 1 else ""
                found.append(Mutant(self, name, kind, statement.lineno, function is None, inner, replacement))
        return found

    def _statements(
        self, parent: ast.AST, scope: tuple[str, ...], function: ast.AST | None
    ) -> Iterator[tuple[Slot, tuple[str, ...], ast.AST | None]]:
        """Each with the names of the definitions around it, and the function that runs it."""
        for slot in _slots(parent):
            if slot.field not in _BLOCKS:
                continue
            node, inside = slot.node, scope
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                inside = (*scope, node.name)
            elif function is None and isinstance(node, ast.Assign | ast.AnnAssign):
                inside = (*scope, ast.unparse(getattr(node, "target", None) or node.targets[0]))
            if ".".join(inside) not in self._left_out:
                yield slot, inside, function
                runner = node if isinstance(node, ast.FunctionDef) else function
                yield from self._statements(node, inside, runner)


def _slots(parent: ast.AST) -> Iterator[Slot]:
    for field, value in ast.iter_fields(parent):
        if isinstance(value, ast.AST):
            yield Slot(parent, field, None)
        elif isinstance(value, list):
            yield from (Slot(parent, field, i) for i, node in enumerate(value) if isinstance(node, ast.AST))


def _changes_in(statement: Slot, function: ast.AST | None) -> Iterator[tuple[Slot, str, ast.AST]]:
    """Those of the statement itself, and not of the blocks under it."""
    if function is not None and _assigns_again(statement.node, function):
        yield statement, "statement removed", ast.Pass()
    pending = [(statement, False)]
    for slot, is_required in pending:
        node = slot.node
        is_condition = slot.field in ("test", "ifs") and not isinstance(slot.parent, ast.While)
        for kind, replacement in changes(node, is_condition=is_condition, is_required=is_required):
            yield slot, kind, replacement
        if isinstance(node, ast.Raise):
            continue
        for inner in _slots(node):
            is_block = slot is statement and inner.field in _BLOCKS
            is_type = called(node) == "isinstance" and inner.index == 1
            if not (is_block or is_type or inner.field in _NOT_RUN or _holds_no_logic(inner)):
                pending.append((inner, is_required or called(node) == "require"))


def _assigns_again(statement: ast.AST, function: ast.AST) -> bool:
    """To remove a first assignment would only raise a NameError."""
    if not isinstance(statement, ast.Assign):
        return False
    bound = {node.arg for node in ast.walk(function) if isinstance(node, ast.arg)}
    for node in ast.walk(function):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store) and node.lineno < statement.lineno:
            bound.add(node.id)
    (target, *_) = statement.targets
    return all(getattr(name, "id", None) in bound for name in getattr(target, "elts", [target]))


def _holds_no_logic(slot: Slot) -> bool:
    first = _NO_LOGIC_FROM.get(called(slot.parent))
    return first is not None and slot.field == "args" and slot.index >= first


def _marked(statement: Slot, slot: Slot, replacement: ast.AST) -> str:
    """The statement's first line, with the change marked in it."""
    change = f"«{_text(slot.node)} → {_text(replacement)}»"
    if slot is statement:
        return change
    with slot.holding(ast.Name("MUTATED")):
        return _text(statement.node).replace("MUTATED", change)


def _text(node: ast.AST) -> str:
    lines = ast.unparse(node).splitlines()
    return next(line for line in lines if line and not line.startswith("@"))
