"""Half, single and double precision. A comment that says double changes nothing."""

import numpy as np
import torch
from somewhere import flag, prepare
from torch import nn

x, wide = torch.randn(4, 8), torch.from_numpy(np.zeros((4, 8), dtype=np.float64))

nn.Linear(8, 2)(wide)  # error: invalid-argument "float32 weights"
nn.Linear(8, 2).half()(x)  # error: invalid-argument "float16 weights"
x.bfloat16() @ x.T  # error: invalid-argument "one dtype"
nn.CrossEntropyLoss(wide[0])(x, x.argmax(1))  # error: invalid-argument "one dtype"
converted = nn.Sequential(nn.Linear(8, 2)).double()(wide)  # dtype: float64
stack = nn.TransformerEncoder(nn.TransformerEncoderLayer(8, 2), 6).to(torch.bfloat16)
encoded = stack(x.bfloat16())  # dtype: bfloat16
with torch.autocast("cpu"):
    nn.Linear(8, 2)(x.bfloat16())
    nn.Linear(8, 2)(wide)  # error: invalid-argument

perhaps, handed = nn.Linear(8, 2), nn.Linear(8, 2)
if flag:
    perhaps.double()
kept = perhaps(wide)  # shape: [4, 2]
prepare(handed)
handed(wide)

before = torch.zeros(2)  # dtype: float32
torch.set_default_dtype(torch.float64)
after = torch.zeros(2)  # dtype: float64
nn.Linear(8, 2)(wide)


def perhaps_under_autocast():
    nn.Linear(8, 2)(torch.ones(8).half())
