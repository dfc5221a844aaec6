"""Make every small change to a piece of code, one at a time."""

import ast
import copy

OPERATORS = [ast.Sub, ast.Add, ast.Mult, ast.Div, ast.FloorDiv, ast.Mod, ast.Pow, ast.MatMult]
COMPARISONS = [ast.Gt, ast.Lt, ast.GtE, ast.LtE, ast.Eq, ast.NotEq]
RELATIVES = [
    ["min", "max", "mean", "std", "var", "sum", "nansum", "nanmean", "nanmax"],
    ["round", "int", "abs"],
    ["tan", "sin", "atan", "tanh", "sqrt"],
    ["random", "standard_normal", "standard_cauchy"],
    ["power", "heat"],
]


def mutants(source, lesson_values=None, words=()):
    """Return a list of changed sources for each place in the code that can be changed.

    `lesson_values` maps each argument to source for a fixed value. `words` can replace a string.
    """
    tree, lesson_values = ast.parse(source), lesson_values or {}
    arguments = [node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)]
    places = [
        [_swapped(tree, node, new) for new in _changes(node, arguments, lesson_values, words)]
        for node in ast.walk(tree)
    ]
    for name, value in lesson_values.items():
        fixed = copy.deepcopy(tree)
        fixed.body[0].body.insert(0, ast.parse(f"{name} = {value}").body[0])
        places.append([ast.unparse(fixed)])
    return [list(dict.fromkeys(place)) for place in places if place]


def _swapped(tree, old, new):
    # deepcopy takes whatever its memo holds for a node, in place of copying that node.
    return ast.unparse(copy.deepcopy(tree, {id(old): new}))


def _parsed(*sources):
    return [ast.parse(source, mode="eval").body for source in sources]


def _relatives(name):
    return [other for family in RELATIVES if name in family for other in family if other != name]


def _changes(node, arguments, lesson_values, words):
    match node:
        case ast.Constant(value=str(text)):
            return [ast.Constant(word) for word in [*words, text + "x"] if word != text]
        case ast.Constant(value=int(x) | float(x)):
            others = [x / 10, x + 1, x - 1, 2 * x, x * 1.001, x * 0.999, x + 0.1, x - 0.1, -x, 0]
            return _parsed(*(repr(other) for other in others if other != x))
        case ast.BinOp(left, op, right):
            others = [ast.BinOp(left, kind(), right) for kind in OPERATORS if kind is not type(op)]
            wrapped = _parsed(*(f.format(ast.unparse(node)) for f in ("abs({})", "np.round({})")))
            return [*others, ast.BinOp(right, op, left), left, right, *wrapped]
        case ast.UnaryOp(operand=operand):
            return [operand]
        case ast.BoolOp(op, values):
            return [ast.BoolOp(ast.Or() if isinstance(op, ast.And) else ast.And(), values), *values]
        case ast.Compare(left, ops, rights):
            return [
                ast.Compare(left, [*ops[:place], kind(), *ops[place + 1 :]], rights)
                for place, op in enumerate(ops)
                for kind in COMPARISONS
                if kind is not type(op)
            ]
        case ast.Call(function, given, keywords):
            reordered = [ast.Call(function, given[::-1], keywords)] if len(given) > 1 else []
            return [*given, *reordered, *([ast.Call(function, given, [])] if keywords else [])]
        case ast.Tuple(items, ast.Load()) | ast.List(items, ast.Load()):
            return [type(node)(items[::-1], ast.Load())]
        case ast.Attribute(owner, name):
            return [ast.Attribute(owner, other) for other in _relatives(name)]
        case ast.Name(name, ast.Load()) if name in arguments:
            others = [other for other in arguments if other != name]
            bent = [f"-{name}", f"abs({name})", f"np.round({name})", f"{name} + 1"]
            return _parsed(*others, *bent, lesson_values.get(name, "None"))
        case ast.Name(name, ast.Load()):
            return _parsed(*_relatives(name), f"-{name}")
    return []
