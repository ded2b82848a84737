"""Compare Tenon's parser and lowering with this interpreter's `ast` (Python 3.9 or later).

Usage: compare_with_cpython.py STRIDE [FOLDER]

`crates/tenon-db/tests/lowering/cpython.rs` runs this. For every STRIDE-th file that the interpreter accepts under
FOLDER (by default its standard library), the script prints the text as a line of JSON and reads back what Tenon made of
it. Differences go to standard error, and make the exit status 1.
"""

import ast
import collections
import io
import json
import pathlib
import re
import sys
import sysconfig
import tokenize
import warnings

# Earlier parsers give wrong positions inside f-strings, and reject some quotes and escapes there.
MODERN_FSTRINGS = sys.version_info >= (3, 12)

# Tenon's name for each of CPython's nodes. The others only gain a suffix.
KINDS = {
    "AsyncFunctionDef": "FunctionDef",
    "FunctionDef": "FunctionDef",
    "ClassDef": "ClassDef",
    "AsyncFor": "ForStmt",
    "AsyncWith": "WithStmt",
    "TryStar": "TryStmt",
    "Delete": "DelStmt",
    "ExceptHandler": "ExceptClause",
    "BoolOp": "BoolExpr",
    "BinOp": "BinaryExpr",
    "UnaryOp": "UnaryExpr",
    "NamedExpr": "WalrusExpr",
    "IfExp": "ConditionalExpr",
    "GeneratorExp": "GeneratorExpr",
    "YieldFrom": "YieldExpr",
    "JoinedStr": "StringExpr",
    "TemplateStr": "StringExpr",
    "MatchValue": "ValuePattern",
    "MatchSingleton": "ValuePattern",
    "MatchSequence": "SequencePattern",
    "MatchMapping": "MappingPattern",
    "MatchClass": "ClassPattern",
    "MatchStar": "StarPattern",
    "MatchOr": "OrPattern",
    "MatchAs": "AsPattern",
}

# What lowering drops or merges.
DROPPED_FIELDS = {"type_params", "type_comment", "type_ignores", "cause", "kind", "is_async", "simple", "ctx"}
PLAIN_KIN = {"AsyncFor": "For", "AsyncWith": "With", "TryStar": "Try"}


def accepted_files(folder, stride):
    paths = sorted(path for path in folder.rglob("*.py") if "site-packages" not in path.relative_to(folder).parts)
    for path in paths[::stride]:
        try:
            data = path.read_bytes()
            encoding, _ = tokenize.detect_encoding(io.BytesIO(data).readline)
            yield path, data.decode(encoding.removesuffix("-sig")), ast.parse(data)
        except (SyntaxError, ValueError, OSError):
            continue


def is_interpolated(node):
    return type(node).__name__ in ("JoinedStr", "TemplateStr")


def fields_of(string):
    return [part for part in string.values if not isinstance(part, ast.Constant)]


def field_values(string):
    for field in fields_of(string):
        yield field.value
        if is_interpolated(field.format_spec):
            yield from field_values(field.format_spec)


def kind_of(node):
    name = type(node).__name__
    if name == "Constant":
        return "StringExpr" if isinstance(node.value, (str, bytes)) else "LiteralExpr"
    if name in KINDS:
        return KINDS[name]
    if isinstance(node, (ast.stmt, ast.expr)):
        return name + ("Stmt" if isinstance(node, ast.stmt) else "Expr")
    return None


def nodes_of(tree, text):
    """Each statement, expression and pattern, with its range in bytes."""
    first = 3 if text.startswith("\ufeff") else 0
    starts = [first] + [match.end() for match in re.finditer(rb"\r\n?|\n", text.encode())]
    pending = [tree]
    while pending:
        node = pending.pop()
        if kind := kind_of(node):
            span = starts[node.lineno - 1] + node.col_offset, starts[node.end_lineno - 1] + node.end_col_offset
            yield (*span, kind)
            if type(node).__name__ == "MatchSingleton":
                yield (*span, "LiteralExpr")
        if not is_interpolated(node):
            pending.extend(ast.iter_child_nodes(node))
        elif MODERN_FSTRINGS:
            pending.extend(field_values(node))


def tree_difference(tree, text, reply):
    expected = collections.Counter(nodes_of(tree, text))
    found = collections.Counter(map(tuple, reply["nodes"] + (reply["field_nodes"] if MODERN_FSTRINGS else [])))
    if expected == found:
        return None
    return f"only CPython has {sorted(expected - found)[:3]}, only Tenon has {sorted(found - expected)[:3]}"


def simplify(node):
    """The node as lowering sees it."""
    name = type(node).__name__
    if name == "TypeAlias":
        return ast.Assign([node.name], node.value)
    if name == "Return" and node.value is None:
        return ast.Return(ast.Constant(None))
    if name == "Raise" and node.exc is None:
        return ast.Raise(ast.Constant(...))
    if name == "JoinedStr" and not fields_of(node):
        return ast.Constant("".join(part.value for part in node.values))
    if name == "Constant":
        is_big = isinstance(node.value, int) and node.value >= 2**63
        return ast.Constant(...) if is_big or isinstance(node.value, (bytes, complex)) else node
    while name == "BoolOp" and isinstance(node.values[0], ast.BoolOp) and type(node.values[0].op) is type(node.op):
        node = ast.BoolOp(node.op, node.values[0].values + node.values[1:])
    return node


def does_nothing(node):
    if isinstance(node, ast.Expr):
        return kind_of(node.value) == "StringExpr" and not (is_interpolated(node.value) and fields_of(node.value))
    return isinstance(node, (ast.Pass, ast.Global, ast.Nonlocal))


def parts_of(string):
    """A field with `=` adds text, so where a field is not plain only the fields count."""
    fields = fields_of(string)
    plain = [field.conversion == -1 and field.format_spec is None for field in fields]
    if not all(plain) or not isinstance(string, ast.JoinedStr):
        return [field.value for field in fields] + (plain if isinstance(string, ast.JoinedStr) else [])
    return [part.value for part in string.values if part.value != ""]


class Lowering:
    """Compares a file's tree with the tree of its lowered bodies printed as Python."""

    def __init__(self, text):
        self.text = text

    def has_unknown_character(self, node):
        source = ast.get_source_segment(self.text, node) or ""
        return re.search(r"\\N\{|\\(u|U0000)[dD][89a-fA-F]", source) is not None

    def difference(self, original, printed):
        if isinstance(original, list):
            left, right = ([item for item in items if not does_nothing(item)] for items in (original, printed))
            if len(left) != len(right):
                return f"{len(left)} items became {len(right)}"
            return next(filter(None, map(self.difference, left, right)), None)
        if not isinstance(original, ast.AST) or not isinstance(printed, ast.AST):
            return (
                None if (type(original), original) == (type(printed), printed) else f"{original!r} became {printed!r}"
            )
        difference = self.node_difference(simplify(original), simplify(printed))
        if not difference or difference.startswith("line ") or not hasattr(original, "lineno"):
            return difference
        if is_interpolated(printed) and self.has_unknown_character(original):
            return None
        return f"line {original.lineno}: {difference}"

    def node_difference(self, left, right):
        name = type(left).__name__
        if PLAIN_KIN.get(name, name) != type(right).__name__:
            return f"{name} became {type(right).__name__}"
        if is_interpolated(left):
            return self.difference(parts_of(left), parts_of(right))
        for field in left._fields:
            if field not in DROPPED_FIELDS and (
                difference := self.difference(getattr(left, field), getattr(right, field))
            ):
                return difference
        return None


def lowering_difference(tree, text, reply):
    try:
        printed = ast.parse(reply["lowered"])
    except SyntaxError as error:
        if not MODERN_FSTRINGS and ("f-string" in error.msg or 'f"' in (error.text or "")):
            return None
        return f"the lowered code prints as invalid Python: {error}: {error.text}"
    return Lowering(text).difference(tree, printed)


def main():
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(10_000)
    folder = pathlib.Path(sys.argv[2] if len(sys.argv) > 2 else sysconfig.get_path("stdlib"))
    files = lines = failures = 0
    for path, text, tree in accepted_files(folder, int(sys.argv[1])):
        print(json.dumps(text), flush=True)
        reply = json.loads(sys.stdin.buffer.readline())
        problem = reply["problem"] or tree_difference(tree, text, reply) or lowering_difference(tree, text, reply)
        if problem:
            print(f"{path}: {problem}", file=sys.stderr)
        files, lines, failures = files + 1, lines + text.count("\n"), failures + bool(problem)
    print(f"{files} files, {lines} lines, {failures} differ", file=sys.stderr)
    return 1 if failures or not files else 0


if __name__ == "__main__":
    sys.exit(main())
