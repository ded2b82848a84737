# flags: --any-checks
import flax.linen as nn
import jax
import jax.numpy as jnp
import optax
from flax.training.train_state import TrainState
from flax.traverse_util import flatten_dict, unflatten_dict

KEY = jax.random.key(0)


class Compact(nn.Module):
    width: int

    @nn.compact
    def __call__(self, x, train=False):
        for _ in range(2):
            x = nn.relu(nn.Dense(self.width)(x))
        x = nn.BatchNorm(use_running_average=not train)(x)
        return x * self.param("gain", nn.initializers.ones, (self.width,))


class WithSetup(nn.Module):
    body: nn.Module

    def setup(self):
        self.heads = [nn.Dense(3), nn.Dense(5)]

    def __call__(self, x):
        return self.heads[1](self.encode(x))

    def encode(self, x):
        return self.heads[0](self.body(x))


def parameters_come_from_init():
    variables = Compact(8).init(KEY, jnp.ones((1, 4)))
    first = variables["params"]["Dense_0"]["kernel"]  # shape: [4, 8]
    second = variables["params"]["Dense_1"]["kernel"]  # shape: [8, 8]
    mean = variables["batch_stats"]["BatchNorm_0"]["mean"]  # shape: [8]
    y, changed = Compact(8).apply(variables, jnp.ones((6, 4)), train=True, mutable=["batch_stats"])  # shape: [6, 8]
    variance = changed["batch_stats"]["BatchNorm_0"]["var"]  # shape: [8]


def attributes_name_children():
    model = WithSetup(Compact(8))
    variables = model.init(KEY, jnp.ones((1, 4)))
    inner = variables["params"]["body"]["gain"]  # shape: [8]
    head = variables["params"]["heads_1"]["kernel"]  # shape: [3, 5]
    by_name = model.apply(variables, jnp.ones((6, 4)), method="encode")  # shape: [6, 3]
    by_method = model.apply(variables, jnp.ones((6, 4)), method=model.encode)  # shape: [6, 3]
    by_function = model.apply(variables, jnp.ones((6, 4)), method=WithSetup.encode)  # shape: [6, 3]
    bound = model.bind(variables).body(jnp.ones((2, 4)))  # shape: [2, 8]


def input_differs_from_init():
    layer = nn.Dense(3)
    layer.apply(layer.init(KEY, jnp.ones((1, 4))), jnp.ones((6, 5)))  # error: shape-mismatch "kernel of shape [4, 3]"


def collections_are_left_out():
    layer, x = nn.Dense(3), jnp.ones((1, 4))
    layer.apply(layer.init(KEY, x)["params"], x)  # error: invalid-argument "finds no"


def parameters_from_elsewhere(variables):
    y = Compact(8).apply(variables, jnp.ones((6, 4)))  # shape: [6, 8]


class Shared(nn.Module):
    @nn.compact
    def __call__(self, x):
        layer = nn.Dense(8)
        return layer(layer(x))  # error: shape-mismatch "kernel of shape [4, 8]"


def shared_layer_keeps_its_input_size():
    Shared().init(KEY, jnp.ones((1, 8)))
    Shared().init(KEY, jnp.ones((1, 4)))


class Step(nn.Module):
    @nn.compact
    def __call__(self, carry, _):
        return nn.Dense(carry.shape[-1])(carry), carry.sum(-1)


class Stack(nn.Module):
    @nn.compact
    def __call__(self, x):
        layers = nn.scan(nn.remat(Step), variable_axes={"params": 0}, split_rngs={"params": True}, length=3)
        return layers()(x, None)


def lifted():
    variables = Stack().init(KEY, jnp.ones((2, 4)))
    y, sums = Stack().apply(variables, jnp.ones((6, 4)))  # shape: [6, 4], [3, 6]


def training(steps: int):
    model = nn.Dense(10)
    state = TrainState.create(apply_fn=model.apply, params=model.init(KEY, jnp.ones((1, 4))), tx=optax.adam(0.1))

    def loss(params, x, labels):
        return optax.softmax_cross_entropy_with_integer_labels(model.apply(params, x), labels).mean()

    for _ in range(steps):
        state = state.apply_gradients(grads=jax.grad(loss)(state.params, jnp.ones((6, 4)), jnp.zeros(6, int)))
    logits = state.apply_fn(state.params, jnp.ones((2, 4)))  # shape: [2, 10]
    optax.softmax_cross_entropy_with_integer_labels(logits, jnp.zeros((2, 10), int))  # error: shape-mismatch "a label for each row"


class Twice(nn.Module):
    first: nn.Module
    second: nn.Module

    def __call__(self, x):
        return self.second(self.first(x))


def module_in_two_fields_is_shared():
    layer = nn.Dense(4)
    bias, kernel = jax.tree.leaves(Twice(layer, layer).init(KEY, jnp.ones((1, 4))))  # shape: [4], [4, 4]


def unfollowed_code_may_make_parameters(decorator):
    class Hidden(nn.Module):
        @decorator
        def __call__(self, x):
            return x

    assert len(Hidden().init(KEY, jnp.ones(3))["params"]) == 1


def flat_parameters():
    flat = flatten_dict(nn.Dense(3).init(KEY, jnp.ones((1, 4))), sep="/")
    flat["params/kernel"] = jnp.ones((5, 3))
    y = nn.Dense(3).apply(unflatten_dict(flat, sep="/"), jnp.ones((2, 5)))  # shape: [2, 3]
    nn.Dense(3).apply(unflatten_dict(flat, sep="/"), jnp.ones((2, 4)))  # error: shape-mismatch "[5, 3]"
