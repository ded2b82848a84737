"""A cast that changes nothing gives back the parameter, which moves with its module."""

import torch
from torch import nn


class Scale(nn.Module):
    def __init__(self):
        super().__init__()
        self.weight = nn.Parameter(torch.ones(4)).float()
        self.shift = nn.Parameter(torch.ones(4)).to(torch.float32)
        self.copy = nn.Parameter(torch.ones(4)).double()


model, x = Scale().to("cuda"), torch.ones(4, device="cuda")
y = x * model.weight + model.shift  # shape: [4]
x * model.copy  # error: device-mismatch
