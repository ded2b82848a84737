"""A convolutional network in Flax's linen, which learns in which half of an image the brighter pixels are."""

import flax.linen as nn
import jax
import jax.numpy as jnp
import optax
from flax.training.train_state import TrainState
from jaxtyping import Array, Float

SIDE, CLASSES = 12, 2


class CNN(nn.Module):
    channels: int

    @nn.compact
    def __call__(self, images: Float[Array, "batch height width 1"]):
        x = nn.relu(nn.Conv(self.channels, (3, 3))(images))
        x = nn.avg_pool(x, (2, 2), strides=(2, 2))
        x = x.reshape(x.shape[0], -1)
        return nn.Dense(CLASSES)(x)


def made_up_batch(key, size):
    images = jax.random.normal(key, (size, SIDE, SIDE, 1))
    halves = images.reshape(size, CLASSES, -1).sum(-1)
    return images, halves.argmax(-1)


@jax.jit
def train_step(state, images, labels):
    def loss_of(params):
        logits = state.apply_fn({"params": params}, images)  # check
        return optax.softmax_cross_entropy_with_integer_labels(logits, labels).mean()

    loss, grads = jax.value_and_grad(loss_of)(state.params)
    return state.apply_gradients(grads=grads), loss


def main():
    model, key = CNN(channels=8), jax.random.key(0)
    params = model.init(key, jnp.ones((1, SIDE, SIDE, 1)))["params"]
    state = TrainState.create(apply_fn=model.apply, params=params, tx=optax.adam(1e-2))
    for step in range(50):
        state, loss = train_step(state, *made_up_batch(jax.random.fold_in(key, step), 32))

    images, labels = made_up_batch(key, 200)
    logits = model.apply({"params": state.params}, images)  # shape: [200, 2]
    print(f"loss {loss:.2f}, accuracy {(logits.argmax(-1) == labels).mean():.2f}")


if __name__ == "__main__":
    main()
