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


# A value that starts as `None` keeps the shape that the passes give it.
cell, hidden = torch.nn.GRUCell(3, 7), None
for _ in range(steps):
    hidden = cell(torch.ones(2, 3), hidden)
    if hidden is not None:
        x = hidden  # shape: [2, 7]

rows = None
for _ in range(steps):
    rows = np.ones((1, 3)) if rows is None else np.vstack([rows, np.ones((1, 3))])
    x = torch.ones(rows.shape[1])  # shape: [3]

# An inner loop may make no pass.
weights = [np.ones((4, 2)), np.ones(2)]
for _ in range(steps):
    for _ in range(int(input())):
        weights = [part * 0.5 for part in weights]
    x = weights[0]  # shape: [4, 2]

predictions = []
for _ in range(steps):
    predictions.extend(torch.ones(int(input()), 3).argmax(1).tolist())
x = np.array(predictions)  # shape: [?]

labels = np.random.randint(2, size=50)
x = np.ones((50, 3))[[i for i in range(50) if labels[i] == 0]].sum(0)  # shape: [3]

# Of many shapes, what they have in common is shown.
gathered = torch.empty(0, 5)
for _ in range(100):
    gathered = torch.cat([gathered, torch.ones(8, 5)])  # shape: [?, 5]

noise = torch.FloatTensor(torch.ones(2, 3).size())  # shape: [2, 3]


# However many passes may have set it, it is `None` or an array.
best = None
for _ in range(12):
    if input():
        best = np.ones((3, 3))
x = best[0]  # shape: [3]
