"""Grows a random program one statement at a time, running each to learn what the next can work on."""

import ast
import math
import random
import warnings

import numpy as np
import templates
import torch
from program import IMPORTS, Binding, Parameter, Program, Statement, dtype_name, is_array

TEMPLATES = {"torch": templates.load("torch.txt", "layers.txt"), "numpy": templates.load("numpy.txt")}
CLASSES = {"torch": "torch.Tensor", "numpy": "np.ndarray"}
CATEGORIES = {"float32": "Float", "float64": "Float", "int64": "Int", "bool": "Bool"}
MODULES = {}
exec(IMPORTS, MODULES)


class Scope:
    """The parameters and variables of a program in the making."""

    def __init__(self, source):
        self.random = source
        self.parameters, self.values, self.sizes = [], {}, {}
        # Some programs say much about their parameters, and some nothing.
        self.candour = source.choice([0, 0.7, 1, 1])

    def copy(self):
        other = Scope.__new__(type(self))
        vars(other).update(vars(self), parameters=list(self.parameters), values=dict(self.values))
        other.sizes = dict(self.sizes)
        return other

    def arrays(self):
        return [name for name, value in self.values.items() if is_array(value)]

    def library(self, name):
        return "torch" if isinstance(self.values[name], torch.Tensor) else "numpy"

    def choices(self, subject):
        """The templates that suit a value."""
        return TEMPLATES[self.library(subject)]

    def float_dtype(self, name):
        return "float64" if dtype_name(self.values[name]) == "float64" else "float32"

    def evaluate(self, expression):
        return eval(expression, {**MODULES, **self.values})

    def parameter(self, prefix, annotation, argument):
        name = f"{prefix}{len(self.parameters)}"
        self.parameters.append(Parameter(name, annotation, argument))
        self.values[name] = self.evaluate(argument)
        return name

    def number(self, value, symbolic):
        if self.random.random() >= symbolic:
            return str(value)
        return self.parameter("k", type(value).__name__ if self.random.random() < self.candour else None, str(value))

    def array(self, library, shape, dtype):
        shape = tuple(shape)
        if library == "torch":
            draw = f"torch.randn({shape})"
            argument = {"bool": f"{draw} > -1", "int64": f"torch.zeros({shape}, dtype=torch.int64)", "float32": draw}
            argument["float64"] = f"{draw}.double()"
        else:
            draw = f"np.random.standard_normal({shape})"
            argument = {"bool": f"{draw} > -1", "int64": f"np.zeros({shape}, dtype=np.int64)", "float64": draw}
            argument["float32"] = f"{draw}.astype(np.float32)"
        return self.parameter("x", self.annotation(library, shape, dtype), argument[dtype])

    def annotation(self, library, shape, dtype):
        if self.random.random() >= self.candour:
            return self.random.choice([None, CLASSES[library]])
        axes = [self.axis(size) for size in shape]
        if self.random.random() < 0.25:
            start = self.random.choice([0, 0, min(1, len(shape))])
            stop = self.random.randint(start, len(shape))
            name = "run" + "".join(f"_{size}" for size in shape[start:stop])
            self.sizes[name] = shape[start:stop]
            axes[start:stop] = [f"*{name}"]
        category = CATEGORIES[dtype] if self.random.random() < 0.9 else "Shaped"
        return f'{category}[{CLASSES[library]}, "{" ".join(axes)}"]'

    def axis(self, size):
        if self.random.random() < (0.8 if size == 1 else 0.2):
            return str(size)
        name = f"n{size}"
        self.sizes[name] = size
        return name


def results_of(value):
    """The arrays that `value` is or holds, if the program can go on with them. Symbolic sizes are never 0."""
    results = list(value) if isinstance(value, (tuple, list)) else [value]
    usable = all(is_array(result) and 0 < math.prod(result.shape) <= 5000 and result.ndim <= 6 for result in results)
    return results if usable and 0 < len(results) <= 4 else None


def bind(scope, expression, template, value):
    results = results_of(value)
    if results is None:
        return None
    bindings = []
    for result in results:
        name = f"v{len(scope.values)}"
        scope.values[name] = result
        bindings.append(Binding(name, tuple(result.shape), dtype_name(result)))
    targets = ", ".join(binding.name for binding in bindings)
    if len(results) == 1 and not is_array(value):
        targets += ","
    return Statement(f"{targets} = {expression}", template, bindings)


def attempt(scope, careless, favoured):
    """Try one more statement. Gives it and what it raised, or nothing if it is of no use."""
    # PyTorch lets a scalar pass for a vector, but Tenon takes a value of unknown rank that is given an axis to have it.
    subjects = [name for name in scope.arrays() if scope.values[name].ndim > 0]
    subject = scope.random.choice(subjects[-2:] if scope.random.random() < 0.8 else subjects)
    choices = scope.choices(subject)
    if scope.random.random() < 0.5:
        choices = [template for template in choices if favoured in template] or choices
    template = scope.random.choice(choices)
    try:
        expression = templates.Filler(scope, subject, careless).fill(template)
    except IndexError:
        return None, None
    try:
        if isinstance(ast.parse(expression).body[0], ast.Expr):
            value = scope.evaluate(expression)
        else:
            exec(expression, {**MODULES, **scope.values})
            return Statement(expression, template, []), None
    except Exception as failure:
        return Statement(expression, template, []), failure
    return bind(scope, expression, template, value), None


def generate(seed, favoured=""):
    """The program of this seed."""
    source = random.Random(seed)
    torch.manual_seed(seed)
    np.random.seed(seed)
    scope = Scope(source)
    library = source.choice(["torch", "torch", "torch", "numpy"])
    shape = [source.choice([1, 2, 3, 4, 4, 5, 6, 6, 8]) for _ in range(source.choice([1, 2, 2, 3, 3, 3, 4, 4, 5]))]
    scope.array(library, shape, "float32" if library == "torch" else source.choice(["float32", "float64"]))
    return grow(scope, Program(seed), favoured)


def grow(scope, program, favoured):
    """Give `program` its statements. One in four ends in a statement that fails."""
    length, fails = scope.random.randint(2, 6), scope.random.random() < 0.25
    with warnings.catch_warnings(), torch.no_grad():
        warnings.simplefilter("ignore")
        while len(program.statements) < length:
            careless = fails and len(program.statements) == length - 1
            trial = scope.copy()
            statement, failure = attempt(trial, careless, favoured)
            if statement is not None and (failure is not None) == careless:
                scope, program.failure = trial, failure
                program.statements.append(statement)
    program.parameters, program.values = scope.parameters, {**scope.values, **scope.sizes}
    return program
