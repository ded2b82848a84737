import einops
import jax
import jax.numpy as jnp
import numpy as np
from jaxtyping import Array, Float, Int, PRNGKeyArray, PyTree, Scalar
from torch.utils.tensorboard import SummaryWriter


def narrow_defaults():
    floats = jnp.ones((2, 3))  # dtype: float32
    asked = jnp.ones(3, jnp.float64)  # dtype: float32
    counts = jnp.arange(4).sum()  # shape: []  # dtype: int32
    mixed = np.ones(3) * floats  # shape: [2, 3]  # dtype: float32
    back = np.asarray(floats) * np.ones(3)  # shape: [2, 3]  # dtype: float64


def weak_types():
    half = jnp.ones(3, jnp.float16)
    scaled = half / jnp.sqrt(8)  # dtype: float16
    widened = half / jnp.float32(8)  # dtype: float32
    by_numpy = half / np.sqrt(8)  # dtype: float32
    filled = half * jnp.where(half > 0, 1.0, 0.0)  # dtype: float16
    with_ints = half * jnp.arange(3)  # dtype: float16


def indices_clamp():
    x = jnp.zeros((4, 5))
    row = x[9]  # shape: [5]
    changed = x.at[9].set(jnp.ones(5))  # shape: [4, 5]
    picked = x.at[jnp.arange(2), 1:].get()  # shape: [2, 4]
    x.at[0].add(jnp.ones(4))  # error: shape-mismatch "stores into shape [5]"


def arrays_are_immutable():
    x = jnp.zeros(4)
    x[0] = 1  # error: invalid-argument "use `.at[...].set`"


def annotated_array_may_be_numpys(x: Float[Array, "n"]):
    x[0] = 1


def lists_are_no_arrays():
    jnp.sum([1, 2])  # error: invalid-argument "use `jnp.array`"


def borrowed_rules_name_the_operands():
    a, b = jnp.ones((2, 3)), jnp.ones((2, 4))
    jnp.dot(a, b)  # error: shape-mismatch "`a` has shape [2, 3] and `b` has shape [2, 4]"


def sizes_fix_what_data_decides(x: Float[Array, "n"]):
    (some,) = jnp.nonzero(x, size=3)  # shape: [3]
    counts = jnp.bincount(x.astype(int), length=7)  # shape: [7]


def product(x: Float[Array, "b 32"], w: Float[Array, "16 4"]):
    return x @ w  # error: shape-mismatch "32 and 16"


def annotations(x: Float[Array, "b t d"], labels: Int[Array, "b"], rate: Scalar, key: PRNGKeyArray, tree: PyTree[int]):
    heads = einops.rearrange(x, "b t d -> b d t")  # shape: [b, d, t]
    hot = jax.nn.one_hot(labels, 10) * rate  # shape: [b, 10]
    noise = jax.random.normal(key, x.shape)  # shape: [b, t, d]


def keys():
    first, second = jax.random.split(jax.random.PRNGKey(0))  # shape: [2], [2]
    typed = jax.random.split(jax.random.key(0), 5)  # shape: [5]
    a, b = jax.random.split(first, 3)  # error


def seed_is_no_key():
    jax.random.normal(0, (3,))  # error: invalid-argument "takes a key"


def digits_are_labels():
    y = jnp.einsum("ij,j1k->ik", jnp.ones((2, 3)), jnp.ones((3, 1, 4)))  # shape: [2, 4]


def numpy_passes_for_jax():
    def twice(x: Float[Array, "n 3"]):
        return x * 2

    y = twice(np.ones((2, 3)))  # shape: [2, 3]
    twice(np.ones((2, 4)))  # error: refinement-violated


def logged_values_are_single():
    writer, losses = SummaryWriter(), jnp.ones(8)
    writer.add_scalar("loss", jax.device_get(losses).mean(), 0)
    writer.add_scalar("loss", jax.device_get(losses), 0)  # error: shape-mismatch "takes one number"


def another_library(draws):
    """No array of JAX's takes `dim`, so this may be one of xarray's."""
    means = draws.mean(dim=("chain", "draw"))
    return means[0]
