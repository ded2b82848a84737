# flags: --any-checks
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax
from jax import lax
from jaxtyping import Array, Float


def mapped(points: Float[Array, "n d"], centre: Float[Array, "d"]):
    gaps = jax.vmap(lambda point, centre: point - centre, in_axes=(0, None), out_axes=1)(points, centre)  # shape: [d, n]
    pairs = jax.vmap(lambda tree: tree["a"] @ tree["b"], in_axes=({"a": 0, "b": None},))
    products = pairs({"a": points, "b": centre})  # shape: [n]
    shards = jax.pmap(lambda row, scale: row * scale, static_broadcasted_argnums=1)(points, 2)  # shape: [n, d]


def mapped_axes_differ():
    jax.vmap(jnp.add)(jnp.ones((4, 7)), jnp.ones(7))  # error: shape-mismatch "sizes 4 and 7"


def number_has_no_axis():
    jax.vmap(jnp.add)(jnp.ones(4), 2.0)  # error: invalid-argument "the axis `None`"


def compiled():
    @partial(jax.jit, static_argnames="rows")
    def fold(x, rows):
        return x.reshape(rows, -1)

    folded = fold(np.ones(12), rows=3)  # shape: [3, 4]  # dtype: float32


def derivatives():
    params = {"w": jnp.ones((3, 2)), "b": jnp.ones(2)}
    (loss, aux), grads = jax.value_and_grad(lambda p, x: ((x @ p["w"]).sum(), x), has_aux=True)(params, jnp.ones(3))  # shape: [], [3]
    slope = grads["w"]  # shape: [3, 2]
    jacobian = jax.jacrev(lambda p: jnp.ones((5, 3)) @ p["w"])(params)["b"]  # shape: [5, 2, 2]
    value, pull = jax.vjp(jnp.transpose, params["w"])  # shape: [2, 3]
    (pulled,) = pull(value)  # shape: [3, 2]


def loss_is_no_scalar():
    jax.grad(lambda w: w * 2)(jnp.ones(3))  # error: shape-mismatch "returns a scalar"


def aux_is_not_declared():
    jax.grad(lambda w: (w.sum(), w))(jnp.ones(3))  # error: invalid-argument "has_aux"


def scanned(xs: Float[Array, "t d"], w: Float[Array, "d d"]):
    last, states = lax.scan(lambda h, x: (h @ w + x, h), jnp.zeros(xs.shape[1]), xs)  # shape: [d], [t, d]
    total, _ = lax.scan(lambda total, x: (total + x.sum(), None), 0, xs)  # shape: []


def carry_changes():
    lax.scan(lambda h, x: (h + x, None), jnp.zeros(1), jnp.ones((5, 3)))  # error: shape-mismatch "turns [1] into [3]"


def carry_becomes_float():
    lax.scan(lambda h, x: (h + x, None), jnp.array(0), jnp.ones(5))
    lax.scan(lambda h, x: (h + x, None), jnp.zeros((), int), jnp.ones(5))  # error: invalid-argument "int32 into float32"


def counted_carry_changes():
    lax.fori_loop(0, 3, lambda i, c: (c[0], c[1][1:]), (0, jnp.ones(4)))  # error: shape-mismatch "turns [4] into [3]"


def branches_differ(flag):
    lax.cond(flag, lambda x: x, lambda x: x.T, jnp.ones((2, 3)))  # error: shape-mismatch "[2, 3] and [3, 2]"


class Pair(NamedTuple):
    first: Array
    second: Array


@partial(jax.tree_util.register_dataclass, data_fields=["values"], meta_fields=["size"])
@dataclass
class Sized:
    values: Array
    size: int


@jax.tree_util.register_pytree_node_class
class Boxed:
    def __init__(self, item):
        self.item = item

    def tree_flatten(self):
        return (self.item,), None

    @classmethod
    def tree_unflatten(cls, aux, children):
        return cls(*children)


class RegisteredOutOfSight:
    pass


jax.tree_util.register_pytree_node(RegisteredOutOfSight, lambda _: ((1, 2), None), lambda *_: RegisteredOutOfSight())


def pytrees():
    tree = {"b": Pair(jnp.ones(2), None), "a": [Sized(jnp.ones(3), 7), Boxed(jnp.ones(4))]}
    raised = jax.tree.map(lambda leaf: leaf[None], tree)
    named = raised["b"].first  # shape: [1, 2]
    static = jnp.ones(raised["a"][0].size)  # shape: [7]
    boxed = raised["a"][1].item  # shape: [1, 4]
    leaves, structure = jax.tree.flatten(tree)
    first, second, third = leaves  # shape: [3], [4], [2]
    swapped = jax.tree.unflatten(structure, leaves[::-1])["b"].first  # shape: [3]
    assert len(jax.tree.leaves(RegisteredOutOfSight())) == 2


def structures_differ():
    jax.tree.map(jnp.add, {"w": jnp.ones(2)}, {"params": jnp.ones(2)})  # error: shape-mismatch "one structure"


def effects_happen_only_when_traced():
    traces = 0

    @jax.jit
    def counted(x):
        nonlocal traces
        traces += 1
        return x

    counted(counted(jnp.ones(3)))
    assert traces == 1


def numbers_are_traced_unless_static():
    def scaled(step, size):
        return jnp.ones(size) * (1 / step)

    by_name = jax.jit(scaled, static_argnames="size")(0, 3)  # shape: [3]
    by_position = jax.jit(scaled, static_argnums=1)(step=0, size=4)  # shape: [4]
    with_settings_first = jax.jit(static_argnums=(1,))(scaled)(0, 5)  # shape: [5]


def optimiser_states():
    params = {"w": jnp.ones((3, 2))}
    tx = optax.chain(optax.clip(1.0), optax.adam(0.1))
    _, state = tx.update(params, tx.init(params))
    moment = state[1][0].mu["w"]  # shape: [3, 2]
