"""The small changes that can be made to one node of a syntax tree."""

import ast
import copy
from collections.abc import Iterator

Change = tuple[str, ast.AST]  # its kind, and what takes the node's place

_NEGATED = {ast.Eq: ast.NotEq, ast.Is: ast.IsNot, ast.In: ast.NotIn, ast.Lt: ast.GtE, ast.Gt: ast.LtE}
_NEGATED |= {b: a for a, b in _NEGATED.items()}
_BOUNDARY = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
_ONE_SIDED = {ast.Eq: (ast.LtE, ast.GtE), ast.NotEq: (ast.Lt, ast.Gt)}
_ARITHMETIC = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Add,
    ast.FloorDiv: ast.Mult,
    ast.Mod: ast.FloorDiv,
    ast.Pow: ast.Mult,
    ast.BitAnd: ast.BitOr,
    ast.BitOr: ast.BitAnd,
    ast.BitXor: ast.BitOr,
    ast.LShift: ast.RShift,
    ast.RShift: ast.LShift,
}
_OPPOSITE = {"min": "max", "any": "all", "floor": "ceil", "bisect_left": "bisect_right"}
_OPPOSITE |= {"issuperset": "issubset"}
_OPPOSITE |= {b: a for a, b in _OPPOSITE.items()}
# These return their first argument once they have checked it, so a call can be taken away.
_READERS = {"integer", "items", "numbers"}


def called(node: ast.AST) -> str | None:
    """The name of the function or method, if the node is a call."""
    if not isinstance(node, ast.Call):
        return None
    return getattr(node.func, "id", None) or getattr(node.func, "attr", None)


def changes(node: ast.AST, *, is_condition: bool, is_required: bool) -> Iterator[Change]:
    """`is_condition`: the node decides an `if`. `is_required`: it is inside the condition of a `require`."""
    if is_condition:
        yield from (("condition", ast.Constant(value)) for value in (True, False))
    match node:
        case ast.Expr(value=ast.Call() as call):
            is_check = (called(call) or "check").lstrip("_").startswith(("require", "check", *_READERS))
            yield "check removed" if is_check else "statement removed", ast.Pass()
        case ast.Raise():
            yield "check removed", ast.Pass()
        case ast.Continue() | ast.Break() | ast.Return(value=None):
            yield "statement removed", ast.Pass()
        case ast.Assign(targets=[ast.Subscript() | ast.Attribute()]):
            yield "statement removed", ast.Pass()
        case ast.AugAssign():
            yield "statement removed", ast.Pass()
            yield "arithmetic", ast.Assign([node.target], node.value, lineno=node.lineno)
            if type(node.op) in _ARITHMETIC:
                yield "arithmetic", _with(node, op=_ARITHMETIC[type(node.op)]())
        case ast.Compare():
            yield from _comparisons(node, is_required)
        case ast.BoolOp():
            yield "logic", _with(node, op=ast.Or() if isinstance(node.op, ast.And) else ast.And())
            for dropped in node.values:
                rest = [value for value in node.values if value is not dropped]
                yield "logic", _with(node, values=rest) if len(rest) > 1 else rest[0]
        case ast.UnaryOp(op=ast.Not()):
            yield "logic", node.operand
        case ast.UnaryOp():
            yield "arithmetic", node.operand
        case ast.BinOp():
            if type(node.op) in _ARITHMETIC:
                yield "arithmetic", _with(node, op=_ARITHMETIC[type(node.op)]())
            yield "arithmetic", node.left
            if isinstance(node.op, ast.Add | ast.Mult | ast.BitAnd | ast.BitOr):
                yield "arithmetic", node.right
        case ast.Constant(value=bool()):
            yield "constant", ast.Constant(not node.value)
        case ast.Constant(value=int()):
            yield from (("constant", ast.Constant(node.value + by)) for by in (1, -1))
        case ast.Call():
            yield from _calls(node)


def _comparisons(node: ast.Compare, is_required: bool) -> Iterator[Change]:
    of_text = any(isinstance(getattr(side, "value", None), str) for side in (node.left, *node.comparators))
    for place, kind in enumerate(map(type, node.ops)):
        others = [_NEGATED[kind]]
        if kind in _BOUNDARY:
            others.append(_BOUNDARY[kind])
        if is_required and not of_text:
            others += _ONE_SIDED.get(kind, ())
        for other in others:
            yield "comparison", _with(node, ops=[*node.ops[:place], other(), *node.ops[place + 1 :]])


def _calls(node: ast.Call) -> Iterator[Change]:
    name, is_method = called(node), isinstance(node.func, ast.Attribute)
    if name in _OPPOSITE:
        other = _with(node.func, **{"attr" if is_method else "id": _OPPOSITE[name]})
        yield "function", _with(node, func=other)
    if is_method:
        return
    if name in ("reversed", "sorted", "abs") or (name in ("min", "max") and len(node.args) == 2):
        yield from (("function", each) for each in node.args if not isinstance(each, ast.Starred))
    if name in _READERS:
        yield "check removed", node.args[0]
        if len(node.args) == 2 and name != "numbers":
            yield "check removed", _with(node, args=node.args[:1])
        elif len(node.args) == 2:
            one_more = ast.BinOp(node.args[1], ast.Add(), ast.Constant(1))
            yield "constant", _with(node, args=[node.args[0], one_more])


def _with(node: ast.AST, **fields: object) -> ast.AST:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed
