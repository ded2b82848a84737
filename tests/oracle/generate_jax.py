"""Random JAX programs. Each statement is traced by `jax.eval_shape`, so the values are only shapes and dtypes."""

import random

import jax
import templates
from generate import CATEGORIES, CLASSES, TEMPLATES, Scope, grow
from program import Program

IMPORTS = """\
import math
import einops
import equinox as eqx
import jax
import jax.numpy as jnp
import numpy as np
import optax
from flax import linen, nnx
from jax import lax
from jaxtyping import Bool, Float, Int, Shaped
K = jax.random.key(0)
R = lambda: nnx.Rngs(0)
"""
MODULES = {}
exec(IMPORTS, MODULES)

TEMPLATES["jax"] = templates.load("jax.txt", "jax_layers.txt")
CLASSES["jax"] = "jax.Array"
CATEGORIES["int32"] = "Int"


class JaxProgram(Program):
    FIRST_LINE = IMPORTS.count("\n") + 2

    def source(self):
        return IMPORTS + self.code()


class JaxScope(Scope):
    def library(self, name):
        return "jax"

    def evaluate(self, expression):
        arrays = {name: self.values[name] for name in self.arrays()}
        try:
            return jax.eval_shape(lambda traced: eval(expression, {**MODULES, **self.values, **traced}), arrays)
        except (jax.errors.JAXTypeError, jax.errors.JAXIndexError):
            # It needs the values, so it may well work when it is not traced.
            return None

    def number(self, value, symbolic):
        name = super().number(value, symbolic)
        if name in self.values:
            self.values[name] = value
        return name

    def array(self, library, shape, dtype):
        dtype = "int32" if dtype == "int64" else dtype
        return self.parameter("x", self.annotation(library, shape, dtype), f"jnp.ones({tuple(shape)}, jnp.{dtype})")


def generate(seed, favoured=""):
    source = random.Random(seed)
    scope = JaxScope(source)
    scope.array("jax", [source.choice([1, 2, 3, 4, 4, 5, 6, 8]) for _ in range(source.randint(1, 4))], "float32")
    return grow(scope, JaxProgram(seed), favoured)
