"""Checkpoints. Saving one leaves the model as it is."""

from jax._runtime import reader as _reader

from ..serialization import from_bytes as _from_bytes

save_checkpoint = save_checkpoint_multiprocess = latest_checkpoint = _reader
restore_checkpoint = _from_bytes
