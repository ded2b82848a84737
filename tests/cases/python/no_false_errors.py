"""Working code that looks wrong to a reader who misses something."""

# flags: --any-checks

import numbers

import numpy as np
import torch


def by_chain(count, samples):
    """A list is changed through an index that is not known."""
    chains = [[] for _ in range(count)]
    for sample, chain in samples():
        chains[chain].append(sample)
    return torch.stack([torch.stack(chain) for chain in chains])


class Collector:
    def __init__(self):
        self.seen = []

    def result(self):
        """Something else fills the list."""
        return torch.cat(self.seen)


def weight(data, k=0.25):
    """A number by default, and an array otherwise."""
    if not isinstance(k, float):
        rows, columns = np.asarray(k).shape
        return rows * columns


def first_spacing(spacing):
    """NumPy's scalars are numbers."""
    spacing = np.array(spacing).reshape(-1)
    if not all(isinstance(each, numbers.Real) for each in spacing):
        raise TypeError
    return spacing[0]


def nothing_to_join():
    return torch.cat([])  # error: invalid-argument


def refuses(boxes):
    if boxes.dim() != 2:
        if boxes.numel() == 0:
            return boxes.reshape(0, 4)
        else:
            raise ValueError


def mask(lengths: torch.Tensor):
    """An item of a tensor is a size, not a shape."""
    first = torch.ones(lengths[0])
    return first, torch.zeros(3, 4)[:, 0] + lengths.unflatten(0, (3,))


def counts_calls(model, x):
    """A closure that is stored on an unknown object may be called."""
    calls = []
    model.hook = lambda: calls.append(1)
    model(x)
    if len(calls) < 2:
        raise RuntimeError


class Normaliser:
    mean = None

    def __init__(self, **settings):
        for name, value in settings.items():
            setattr(self, name, value)

    def offset(self):
        return torch.tensor(self.mean).view(1, 3, 1, 1)


def is_empty(buckets: torch.Tensor):
    assert buckets.numel() == 0


def to_tensor(images):
    """A function that names only PyTorch may be given a NumPy array."""
    if images.ndim == 3:
        images = images[..., None]
    return torch.from_numpy(images.transpose(0, 3, 1, 2))


class Gathering(torch.nn.Sequential):
    """Its private names are ones that the stubs could have wanted for themselves."""

    def __init__(self):
        super().__init__(torch.nn.Linear(4, 6))
        self._layers = ["first"]
        self._hooks = []

    def _collect(self, x):
        return self[0](x)


gathering = Gathering()
count = len(list(gathering.modules()))
gathered = gathering(torch.zeros(count, 4))  # shape: [2, 6]


class Tiled:
    """The one mistake makes every pass of the loop fail, which must not be taken to leave the list empty."""

    def encode(self, x):
        _, _, height, width = x.shape
        return self.tiled(x)

    def tiled(self, x):
        _, _, _, height, width = x.shape  # error: shape-mismatch
        rows = []
        for top in range(0, height, 8):
            row = []
            for left in range(0, width, 8):
                row.append(x[:, :, :, top : top + 8, left : left + 8])
            rows.append(row)
        return torch.cat([torch.cat(row, dim=-1) for row in rows], dim=-2)
