"""A recurrent network in Equinox, which learns whether a walk in the plane ends to the right of its start."""

import equinox as eqx
import jax
import jax.numpy as jnp
import optax
from jaxtyping import Array, Float


class Classifier(eqx.Module):
    cell: eqx.nn.GRUCell
    head: eqx.nn.Linear

    def __init__(self, hidden: int, key):
        cell_key, head_key = jax.random.split(key)
        self.cell = eqx.nn.GRUCell(2, hidden, key=cell_key)
        self.head = eqx.nn.Linear(hidden, "scalar", key=head_key)

    def __call__(self, walk: Float[Array, "time 2"]) -> Float[Array, ""]:
        def step(state, move):
            return self.cell(move, state), state

        last, states = jax.lax.scan(step, jnp.zeros(self.cell.hidden_size), walk)  # shape: [hidden], [time, hidden]
        return self.head(last)


def made_up_batch(key, size):
    walks = jax.random.normal(key, (size, 10, 2))
    return walks, walks[..., 0].sum(-1) > 0


def loss_of(model, walks, labels):
    logits = jax.vmap(model)(walks)
    return optax.sigmoid_binary_cross_entropy(logits, labels).mean()


def main():
    key = jax.random.key(0)
    model, optimizer = Classifier(16, key), optax.adam(1e-2)
    optimizer_state = optimizer.init(eqx.filter(model, eqx.is_array))

    @eqx.filter_jit
    def train_step(model, optimizer_state, walks, labels):
        loss, grads = eqx.filter_value_and_grad(loss_of)(model, walks, labels)
        updates, optimizer_state = optimizer.update(grads, optimizer_state)
        return eqx.apply_updates(model, updates), optimizer_state, loss

    for step in range(50):
        batch = made_up_batch(jax.random.fold_in(key, step), 32)
        model, optimizer_state, loss = train_step(model, optimizer_state, *batch)

    walks, labels = made_up_batch(key, 200)
    logits = jax.vmap(model)(walks)  # shape: [200]
    print(f"loss {loss:.2f}, accuracy {((logits > 0) == labels).mean():.2f}")


if __name__ == "__main__":
    main()
