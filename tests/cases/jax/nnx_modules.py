import jax
import jax.numpy as jnp
import optax
from flax import nnx
from jaxtyping import Array, Float


class Block(nnx.Module):
    def __init__(self, width: int, rngs: nnx.Rngs):
        self.up = nnx.Linear(width, 4 * width, rngs=rngs)
        self.down = nnx.Linear(4 * width, width, rngs=rngs)
        self.gain = nnx.Param(jax.random.normal(rngs.params(), (width,)))

    def __call__(self, x: Float[Array, "b {self.up.in_features}"]):
        hidden = nnx.gelu(self.up(x))  # shape: [b, 4 * width]
        return self.gain * self.down(hidden) + self.gain[...] + jnp.tanh(self.gain)


def widths_differ():
    Block(8, nnx.Rngs(0)).down(jnp.ones((2, 8)))  # error: shape-mismatch "takes 32 features"


def replaced_weights_count():
    layer = nnx.Linear(4, 5, use_bias=False, rngs=nnx.Rngs(0))
    layer.kernel.value = jnp.ones((6, 7))
    y = layer(jnp.ones((2, 6)))  # shape: [2, 7]


def training(steps: int):
    model = Block(8, nnx.Rngs(0))
    optimizer = nnx.Optimizer(model, optax.adam(0.1), wrt=nnx.Param)

    @nnx.jit
    def step(model, optimizer, x):
        loss, grads = nnx.value_and_grad(lambda model: model(x).mean())(model)
        optimizer.update(model, grads)
        return loss

    for _ in range(steps):
        loss = step(model, optimizer, jnp.ones((2, 8)))  # shape: []
    merged = nnx.merge(*nnx.split(model)).up(jnp.ones((2, 8)))  # shape: [2, 32]


def stacked_layers():
    blocks = nnx.vmap(lambda key: Block(8, nnx.Rngs(key)))(jax.random.split(jax.random.key(0), 3))
    kernels = blocks.up.kernel[...]  # shape: [3, 8, 32]

    @nnx.scan(in_axes=(nnx.Carry, 0), out_axes=nnx.Carry)
    def forward(x, block):
        return block(x)

    y = forward(jnp.ones((2, 8)), blocks)  # shape: [2, 8]


class Switched(nnx.Module):
    def __init__(self):
        self.deterministic = False


def modes_are_set():
    model = nnx.Sequential(Switched())
    model.eval()
    x = jnp.ones(2 if model.layers[0].deterministic else 3)  # shape: [2]


def counters_are_not_followed_through_loops():
    count = nnx.Variable(0)

    @nnx.scan(in_axes=(nnx.Carry, 0), out_axes=nnx.Carry)
    def step(count, x):
        count.set_value(count.get_value() + 1)
        return count

    step(count, jnp.ones(5))
    assert count.get_value() == 5


def leaves_of_layers():
    bias, kernel = jax.tree.leaves(nnx.Linear(2, 3, rngs=nnx.Rngs(0)))  # shape: [3], [2, 3]
    assert len(jax.tree.leaves(nnx.Dropout(0.5, rngs=nnx.Rngs(0)))) == 2


class Scaled(nnx.Module):
    def __init__(self, width):
        self.w = nnx.Param(jnp.ones((3, width)))
        self.seen = nnx.BatchStat(jnp.zeros(width))

    def __call__(self, x):
        return x @ self.w[...] - self.seen[...]


def states_carry_the_variables():
    shape, params, rest = nnx.split(Scaled(4), nnx.Param, ...)
    y = nnx.merge(shape, params, rest)(jnp.ones((2, 3)))  # shape: [2, 4]
    stacked = jax.tree.map(lambda leaf: jnp.stack([leaf] * 5), params)
    w = nnx.merge(shape, stacked, rest).w[...]  # shape: [5, 3, 4]
    params["w"] = nnx.Param(jnp.ones((7, 4)))
    nnx.merge(shape, params, rest)(jnp.ones((2, 7)))


def merged_models_are_checked():
    jnp.ones((2, 5)) @ nnx.merge(*nnx.split(Scaled(4))).w[...]  # error: shape-mismatch
