"""Lists that a loop of unknown length both fills and reads."""

# flags: --follow

import random
from collections import namedtuple

import numpy as np
import torch

steps = int(input())

ring, position = [], 0
for _ in range(steps):
    if len(ring) < 1000:
        ring.append(None)
    ring[position] = (np.zeros(4), 1)
    position = (position + 1) % 1000
    if len(ring) > 32:
        states, actions = map(np.stack, zip(*random.sample(ring, 32)))  # shape: [32, 4], [32]

window = []
for _ in range(steps):
    window.append(np.zeros(4))
    if len(window) > 1000:
        window.pop(0)
    state = random.choice(window)  # shape: [4]

Transition = namedtuple("Transition", ["state", "reward"])
memory = []
for step in range(steps):
    memory.append(Transition(torch.ones(1, 4), step))
    if len(memory) > 32:
        batch = Transition(*zip(*random.sample(memory, 32)))
        states = torch.cat(batch.state)  # shape: [32, 4]
        torch.nn.Linear(5, 2)(states)  # error: shape-mismatch

# Sizes that differ from pass to pass are forgotten, and each item has its own.
pieces = []
for step in range(steps):
    pieces.append(np.zeros((step + 1, 3)))
    if step > 2:
        piece = random.choice(pieces)  # shape: [?, 3]
        x = torch.ones(2 if len(pieces[0]) == len(piece) else 3)  # shape: [?]

# A clip that is cut or padded has one length.
clip = torch.ones(1, steps)
if clip.shape[1] > 100:
    clip = clip[:, :100]
if clip.shape[1] < 100:
    clip = torch.nn.functional.pad(clip, (0, 100 - clip.shape[1]))
x = clip  # shape: [1, 100]
