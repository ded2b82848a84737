"""Integers that are known to be out of range, tests of many elements, and saved weights."""

import torch
import torch.nn.functional as F
from torch import nn
from torch.utils.data import DataLoader, Subset, TensorDataset, random_split
from torchvision import datasets, transforms

table, scores = nn.Embedding(10, 4), torch.randn(4, 3)

table(torch.arange(11).unsqueeze(0))  # error: index-out-of-range "holds the index 10"
table(torch.randint(0, 20, (4, 5)))  # error: index-out-of-range "can hold the index 19"
F.cross_entropy(scores, torch.tensor([1, 2, 3, 1]))  # error: index-out-of-range "3 classes"
F.one_hot(torch.tensor([0, -1]), 3)  # error: index-out-of-range
table(torch.arange(10)), table(torch.arange(0, 12, 3)), table(torch.arange(99)[:10]), table(torch.arange(99) % 10)
nn.CrossEntropyLoss(ignore_index=9)(scores, torch.tensor([1, 9, 2, 1]))

shifted, masked = torch.tensor([1, 2, 3, 1]), torch.randint(0, 9, (4,))
flat = shifted.view(-1)
shifted -= 1
masked[masked > 2] = 0
F.cross_entropy(scores, flat), F.cross_entropy(scores, masked)

for _, labels in DataLoader(TensorDataset(torch.ones(8, 3), torch.randint(0, 5, (8,))), batch_size=4):
    F.cross_entropy(scores, labels)  # error: index-out-of-range
digits = datasets.MNIST("data", transform=transforms.ToTensor())
for _, labels in DataLoader(random_split(digits, [400, 59600])[0], batch_size=4):
    F.cross_entropy(scores, labels)  # error: index-out-of-range "the index 9"
for _, labels in DataLoader(Subset(digits, [1, 3, 5, 6]), batch_size=4):
    F.cross_entropy(scores, labels)
digits.targets = digits.targets % 2
for _, labels in DataLoader(digits, batch_size=4):
    F.cross_entropy(scores, labels)

if scores > 0:  # error: shape-mismatch "single element"
    pass
if scores[:1, :1] > 0 and (scores > 0).any():
    pass

small, large = nn.Sequential(nn.Linear(8, 5)), nn.Sequential(nn.Linear(8, 10))
small.load_state_dict(large.state_dict())  # error: shape-mismatch "`0.weight` of shape [5, 8]"
small.load_state_dict(small.state_dict())
trimmed = large.state_dict()
del trimmed["0.weight"], trimmed["0.bias"]
small.load_state_dict(trimmed, strict=False)
