"""Compiles MicroPython's source for CPython, sending what the two do differently to `dialect`."""

import __future__

import ast
import hashlib
import marshal
import os
from contextlib import suppress
from functools import cache
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from types import CodeType
from typing import Any

from picohrv.sim.cpython import dialect

_POINTER_MASKS = {"ptr8": 0xFF, "ptr16": 0xFFFF, "ptr32": 0xFFFFFFFF}
_CHECKED_ARGUMENTS = {"bytes": "within_heap", "bytearray": "within_heap", "memoryview": "viewable"}
_EMITTERS = ("micropython.viper", "micropython.native")

cache_folder: Path | None = None


def compile_source(source: str | bytes, name: str, mode: str) -> CodeType:
    tree = ast.fix_missing_locations(_Rewriter().visit(ast.parse(source, name, mode)))
    unevaluated_annotations = __future__.annotations.compiler_flag
    code: CodeType = compile(tree, name, mode, unevaluated_annotations, dont_inherit=True)
    return code


def compile_module(source: bytes, name: str) -> CodeType:
    """Cached, since rewriting the whole firmware takes longer than a measurement."""
    if cache_folder is None:
        return compile_source(source, name, "exec")
    cached = cache_folder / hashlib.sha256(_version() + name.encode() + source).hexdigest()
    with suppress(OSError, EOFError, ValueError):
        code: CodeType = marshal.loads(cached.read_bytes())
        return code
    code = compile_source(source, name, "exec")
    with suppress(OSError):
        cache_folder.mkdir(exist_ok=True)
        draft = cached.with_suffix(f".{os.getpid()}")
        draft.write_bytes(marshal.dumps(code))
        draft.replace(cached)
    return code


@cache
def _version() -> bytes:
    rules = Path(__file__).read_bytes() + Path(dialect.__file__).read_bytes()
    return hashlib.sha256(MAGIC_NUMBER + rules).digest()


def _call(helper: str, *arguments: ast.expr) -> ast.Call:
    function = ast.Attribute(ast.Name("__dialect__", ast.Load()), helper, ast.Load())
    return ast.Call(function, list(arguments), [])


def _is_cast(node: ast.AST | None) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") in _POINTER_MASKS


class _Rewriter(ast.NodeTransformer):
    def visit_Attribute(self, node: ast.Attribute) -> ast.expr:
        self.generic_visit(node)
        if node.attr in dialect.ATTRIBUTES and isinstance(node.ctx, ast.Load):
            return ast.copy_location(_call("attribute", node.value, ast.Constant(node.attr)), node)
        return node

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        helper = _CHECKED_ARGUMENTS.get(getattr(node.func, "id", ""))
        if helper and len(node.args) == 1 and not isinstance(node.args[0], ast.Starred):
            node.args = [_call(helper, node.args[0])]
        return node

    def visit_FormattedValue(self, node: ast.FormattedValue) -> ast.expr:
        self.generic_visit(node)
        if node.format_spec:
            node.value = _call("formattable", node.value)
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        if isinstance(node.op, ast.Mod) and isinstance(getattr(node.left, "value", 0), str):
            return ast.copy_location(_call("percent", node.left, node.right), node)
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.stmt:
        decorators = {ast.unparse(decorator): decorator for decorator in node.decorator_list}
        node.decorator_list = [each for name, each in decorators.items() if name not in _EMITTERS]
        self.generic_visit(node)
        if "micropython.viper" in decorators:
            _Viper().rewrite(node)
        return node


class _Viper(ast.NodeTransformer):
    """A pointer is a view of its buffer's memory, and a store keeps only the bits that fit."""

    def __init__(self) -> None:
        self._kinds: dict[str, str] = {}  # of the variables that hold pointers

    def rewrite(self, function: ast.FunctionDef) -> None:
        for argument in function.args.args:
            if (kind := getattr(argument.annotation, "id", "")) in _POINTER_MASKS:
                cast = ast.parse(f"{argument.arg} = {kind}({argument.arg})").body[0]
                function.body.insert(0, ast.increment_lineno(cast, function.lineno - 1))
        self.generic_visit(function)

    def visit_Call(self, node: Any) -> ast.expr:
        self.generic_visit(node)
        return ast.copy_location(_call(node.func.id, *node.args), node) if _is_cast(node) else node

    def visit_Assign(self, node: Any) -> ast.AST:
        for target in node.targets:
            if isinstance(target, ast.Name) and _is_cast(node.value):
                self._kinds[target.id] = node.value.func.id
            elif mask := self._mask(target):
                node.value = ast.BinOp(node.value, ast.BitAnd(), ast.Constant(mask))
        return self.generic_visit(node)

    def visit_AugAssign(self, node: Any) -> ast.AST:
        if not self._mask(node.target):
            return self.generic_visit(node)
        before = ast.Subscript(node.target.value, node.target.slice, ast.Load())
        store = ast.Assign([node.target], ast.BinOp(before, node.op, node.value))
        return self.visit_Assign(ast.copy_location(store, node))

    def _mask(self, target: Any) -> int | None:
        if not isinstance(target, ast.Subscript):
            return None
        pointer: Any = target.value
        kind = pointer.func.id if _is_cast(pointer) else self._kinds.get(getattr(pointer, "id", ""))
        return _POINTER_MASKS.get(kind or "")
