"""A multilayer perceptron that classifies the rows of a table: 20 features, then a class from 0 to 2.

python mlp.py [TABLE.csv]
"""

import sys

import numpy as np
import torch
from torch import nn
from torch.utils.data import DataLoader, TensorDataset

FEATURES, CLASSES = 20, 3


def mlp(widths):
    layers = []
    for inputs, outputs in zip(widths, widths[1:]):
        layers += [nn.Linear(inputs, outputs), nn.ReLU()]
    return nn.Sequential(*layers[:-1])


def made_up_table(rows):
    features = np.random.randn(rows, FEATURES)
    return np.column_stack([features, features[:, :CLASSES].argmax(axis=1)])


def main():
    table = np.loadtxt(sys.argv[1], delimiter=",") if len(sys.argv) > 1 else made_up_table(500)  # check
    features = torch.from_numpy(table[:, :-1]).float()
    labels = torch.from_numpy(table[:, -1]).long()

    model = mlp([FEATURES, 64, 32, CLASSES])
    optimizer = torch.optim.Adam(model.parameters(), lr=1e-2)
    for _ in range(5):
        for x, y in DataLoader(TensorDataset(features, labels), batch_size=64, shuffle=True):
            logits = model(x)
            loss = nn.functional.cross_entropy(logits, y)
            optimizer.zero_grad()
            loss.backward()
            optimizer.step()

    correct = model(features).argmax(dim=1) == labels
    print(f"accuracy {correct.float().mean().item():.2f}")


if __name__ == "__main__":
    main()
