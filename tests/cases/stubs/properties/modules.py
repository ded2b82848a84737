"""What reaches a module's members by other ways than an attribute."""

import torch
from torch import nn

norm = nn.BatchNorm1d(8)
norm(torch.ones(1, 8))  # error: shape-mismatch "more than one value"
norm.eval()(torch.ones(1, 8))

norm._buffers["running_mean"] = torch.zeros(5)
mean = norm.running_mean  # shape: [5]

told = torch.ones(1 if isinstance(norm.weight, nn.Parameter) else 2, 3 if isinstance(mean + 1, nn.Parameter) else 4)  # shape: [1, 4]

stepped, pruned = nn.Linear(4, 6), nn.Linear(4, 6)
for p in stepped.parameters():
    p.data -= 0.1 * p.grad
    p.data = p.data * 0.5
for p in pruned.parameters():  # check
    p.data = p.data[:3]
kept = stepped(torch.ones(2, 4))  # shape: [2, 6]
nn.Linear(3, 1)(pruned(torch.ones(2, 4)))

seen = []
stepped.register_full_backward_hook(lambda *_: seen.append(1))
seen.clear()
stepped(torch.ones(4)).sum().backward()
assert len(seen) == 1


class Closed(nn.Module):
    def __setattr__(self, name, value):
        pass


box = Closed()
box.add_module("head", nn.Linear(2, 3))
weight = box.head.weight  # shape: [3, 2]
