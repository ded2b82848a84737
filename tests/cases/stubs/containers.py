"""Queues, sparse matrices and images on their way to an array."""

import random
from collections import deque

import numpy as np
import scipy.sparse as sp
import torch
from PIL import Image


def replay(steps: int):
    memory = deque(maxlen=1000)
    for _ in range(steps):
        memory.append((np.zeros(4), 1.0))
    states, rewards = map(np.stack, zip(*random.sample(memory, 32)))  # shape: [32, 4], [32]


def stacked_frames(steps: int):
    frames = deque([np.zeros((8, 8))] * 4, maxlen=4)
    for _ in range(steps):
        frames.append(np.ones((8, 8)))
        state = np.array(frames)  # shape: [4, 8, 8]


def a_queue_is_no_list():
    queue = deque([1.0, 2.0, 3.0], maxlen=3)
    queue += [4.0, 5.0]
    queue.popleft()
    x = torch.tensor(queue)  # shape: [2]  # dtype: float32
    y = torch.zeros(5 if isinstance(queue, list) else queue.maxlen)  # shape: [3]


def graph():
    features = sp.csr_matrix(np.ones((5, 3)))
    scale = sp.diags(np.array(features.sum(1)).flatten())
    x = torch.FloatTensor((scale * features).todense())  # shape: [5, 3]
    features @ scale  # error: shape-mismatch


def turned():
    image = Image.new("RGB", (6, 4))
    mirrored = np.array(image.transpose(Image.FLIP_LEFT_RIGHT))  # shape: [4, 6, 3]
    upended = np.array(image.transpose(Image.Transpose.ROTATE_90))  # shape: [6, 4, 3]


class Endless(torch.utils.data.Sampler):
    def __iter__(self):
        while True:
            yield random.randrange(100)

    def __len__(self):
        return 2**31


def endless_batches():
    samples = torch.utils.data.TensorDataset(torch.ones(100, 5))
    for (batch,) in torch.utils.data.DataLoader(samples, 8, sampler=Endless()):
        x = batch  # shape: [8, 5]


saved = torch.nn.Linear(3, 2).state_dict()
weight = saved["weight"]  # shape: [2, 3]
saved["weight"] = torch.ones(7, 7)
edited = torch.zeros(saved["weight"].shape[-1])  # shape: [?]


def another_library(draws):
    """No array of NumPy's takes `dim`, so this may be one of xarray's."""
    return draws.astype(float).sum(dim="chain")[0]

scaled = torch.ones(5, 3) @ np.diag([1, 2, 3])  # shape: [5, 3]  # dtype: float64
torch.ones(5, 3) @ np.eye(4)  # error: shape-mismatch


def unseen_layers():
    from elsewhere import Layer

    known = torch.zeros(len(list(torch.nn.Sequential(torch.nn.ReLU()).modules())))  # shape: [2]
    assert len(list(torch.nn.Sequential(Layer()).modules())) == 5


def ragged():
    np.array(np.ones((100, 3)).tolist() + np.ones((100, 4)).tolist())  # error: shape-mismatch
