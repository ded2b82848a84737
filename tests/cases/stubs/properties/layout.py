"""What `view` can join."""

import torch
from torch import nn

x = torch.randn(2, 4, 10, 16)

x.transpose(1, 2).view(2, 10, 64)  # error: invalid-view "axes 2 and 3"
(x @ x.mT @ x).permute(0, 2, 1, 3).view(2, -1)  # error: invalid-view
nn.Conv2d(4, 3, 1)(x).relu().permute(0, 2, 3, 1).view(-1, 3)  # error: invalid-view
torch.ones(3, 5).T.view(-1)  # error: invalid-view
torch.ones(1, 5).expand(3, 5).view(15)  # error: invalid-view

x.transpose(1, 2).contiguous().view(2, 10, 64), x.transpose(1, 2).reshape(2, 10, 64)
x.transpose(1, 2).view(2, 10, 2, 2, 16), x.permute(0, 2, 3, 1).view(2, 160, 4), x.mT.mT.view(-1)
torch.ones(2, 1, 10).transpose(1, 2).view(20), torch.ones(1, 1, 5).expand(2, 3, 5).view(6, 5)
x.contiguous(memory_format=torch.channels_last).permute(0, 2, 3, 1).view(-1, 4)
nn.Conv2d(4, 3, 1).to(memory_format=torch.channels_last)(x).permute(0, 2, 3, 1).view(-1, 3)
turned = x.mT
turned.view(-1) if turned.is_contiguous() else turned.reshape(-1)
