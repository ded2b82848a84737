import torch
from torch import nn

fc = nn.Linear(400, 10)
x = torch.zeros(32, 16, 6, 6).flatten(1)
print("größe 😀", fc(x))
