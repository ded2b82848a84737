"""Mistakes that run, beside the code that looks like them."""

import torch
import torch.nn.functional as F
from torch import nn
from torch.utils.data import DataLoader

x, labels = torch.randn(4, 8), torch.tensor([0, 1, 2, 1])
one, three = nn.Linear(8, 1)(x), nn.Linear(8, 3)(x)

nn.Softmax(dim=1)(one)  # warning: single-score "always gives 1"
one.sigmoid().argmax(-1)  # warning: single-score
one.softmax(0), torch.ones(4, 1).softmax(1), three.argmax(1)
one.softmax(1) if len(labels.unique()) > 2 else one.sigmoid()

nn.CrossEntropyLoss()(three.softmax(1), labels)  # warning: double-softmax
F.nll_loss(F.softmax(three, dim=1), labels)  # warning: double-softmax "logarithms"
F.nll_loss(three.log_softmax(0), labels)  # warning: softmax-over-batch
F.nll_loss(three.softmax(1).log(), labels), F.nll_loss(three.softmax(1).log_(), labels)
F.cross_entropy(nn.LogSoftmax(1)(three), labels), F.cross_entropy(three, three.softmax(1))

for batch in DataLoader(torch.ones(60, 20, 8), batch_size=6):
    nn.Linear(8, 3)(batch[:, 0]).softmax(0)  # warning: softmax-over-batch
    nn.GRU(8, 4)(batch)  # warning: batch-as-sequence
    nn.TransformerEncoderLayer(8, 2)(batch * 2)  # warning: batch-as-sequence
    nn.GRU(8, 4)(batch.transpose(0, 1)), nn.GRU(8, 4, batch_first=True)(batch), nn.GRU(8, 4)(batch[:, :1])

heads = torch.randn(2, 4, 8, 16)
b, h, t, d = heads.shape
heads.reshape(b, t, h * d)  # warning: scrambled-reshape "axis 2 cannot become axis 1"
heads.view(b, d, h, t)  # warning: scrambled-reshape
heads.reshape(b * h, t, d), heads.view(b, h * t, d), heads.view(b, h, t, h, d // h), heads.view(-1, d)
heads.view(b * h * t, h, -1), heads.transpose(1, 2).reshape(b, t, h * d)
torch.cat([heads, torch.zeros(b, h, t, 1)], -1).view(b, h, d + 1, t)
nn.functional.pad(heads, (1, 0)).view(b, h, -1, t)
torch.cat([heads, torch.zeros(b, h, t, 3)], -1).view(b, h, d + 3, t)  # warning: scrambled-reshape

maps = torch.randn(4, 16, 10, 10)
nn.Linear(400, 10)(maps.view(-1, 400))  # warning: batch-changed "1600 elements"
nn.Linear(1600, 10)(maps.view(-1, 1600)), nn.Linear(100, 10)(maps.view(-1, 100)), maps.view(-1, 400).mean(1)
