# flags: --any-checks
import chex
import equinox as eqx
import jax
import jax.numpy as jnp
import optax

KEY = jax.random.key(0)


class Net(eqx.Module):
    layers: list
    scale: jax.Array = eqx.field(converter=jnp.asarray)
    width: int = eqx.field(static=True)

    def __init__(self, width: int, key):
        self.layers = [eqx.nn.Linear(4, width, key=key), jax.nn.relu, eqx.nn.Linear(width, 2, key=key)]
        self.scale = [1.0, 2.0]
        self.width = width

    def __call__(self, x):
        for layer in self.layers:
            x = layer(x)
        return x * self.scale


class Fields(eqx.Module):
    weight: jax.Array


def layers_take_one_example():
    model = Net(8, KEY)
    one = model(jnp.ones(4))  # shape: [2]
    many = jax.vmap(model)(jnp.ones((6, 4)))  # shape: [6, 2]
    scale = model.scale  # shape: [2]
    given = Fields(jnp.ones(3)).weight  # shape: [3]
    model.layers[0](jnp.ones((6, 4)))  # error: shape-mismatch "use `jax.vmap`"


def filters():
    params, static = eqx.partition(Net(8, KEY), eqx.is_array)
    doubled = jax.tree.map(lambda leaf: jnp.stack([leaf, leaf]), params)
    weight = eqx.combine(doubled, static).layers[0].weight  # shape: [2, 8, 4]
    y = eqx.combine(params, static)(jnp.ones(4))  # shape: [2]


def surgery():
    model = eqx.tree_at(lambda net: net.layers[0], Net(8, KEY), eqx.nn.Linear(5, 8, key=KEY))
    y = model(jnp.ones(5))  # shape: [2]


def ensembles():
    models = eqx.filter_vmap(lambda key: Net(8, key))(jax.random.split(KEY, 3))
    weights = models.layers[0].weight  # shape: [3, 8, 4]
    each = eqx.filter_vmap(lambda model, x: model(x), in_axes=(eqx.if_array(0), None))
    ys = each(models, jnp.ones(4))  # shape: [3, 2]


def training(steps: int):
    model, optimizer = Net(8, KEY), optax.adam(0.1)
    state = optimizer.init(eqx.filter(model, eqx.is_array))
    for _ in range(steps):
        loss, grads = eqx.filter_value_and_grad(lambda model: model(jnp.ones(4)).sum())(model)  # shape: []
        updates, state = optimizer.update(grads, state)
        model = eqx.apply_updates(model, updates)
    y = model(jnp.ones(4))  # shape: [2]


def assertions():
    x = jnp.ones((2, 3, 4))
    chex.assert_shape(x, (2, ..., None))
    chex.assert_rank([x, x[0]], [3, {2, 3}])
    chex.assert_equal_shape([x, x * 2])
    chex.assert_shape(x, (..., 3))  # error: shape-mismatch "needs size 3 on axis -1"


def unknown_input_passes_for_a_vector(x):
    y = eqx.nn.Linear(4, 3, key=KEY)(x)  # shape: [3]


def no_error_rests_on_that(x):
    eqx.nn.Linear(4, 3, key=KEY)(x) @ jnp.ones((1, 5))
