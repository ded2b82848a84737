"""Devices, where the choice depends on the machine."""

import copy

import torch
import torch.nn.functional as F
from somewhere import chosen, prepare
from torch import nn

device = torch.device("cuda" if torch.cuda.is_available() else "cpu")
x, y = torch.randn(4, 8), torch.randn(4, 2)
there = x.to(device)

there + x  # error: device-mismatch "where CUDA is available"
x.cuda() @ x.T  # error: device-mismatch "`x.cuda()` is on cuda"
torch.cat([there, x])  # error: device-mismatch
torch.where(there > 0, x, 0.0)  # error: device-mismatch
there.masked_fill(x > 0, 0)  # error: device-mismatch
x[there.argmax(1)]  # error: device-mismatch "indices from the CPU"
there.numpy()  # error: device-mismatch "on the CPU"
F.cross_entropy(there, torch.zeros(4, dtype=torch.long))  # error: device-mismatch
(there * torch.tensor(2.0)).numpy()  # error: device-mismatch
x.type(torch.cuda.FloatTensor) - x  # error: device-mismatch
x.to("mps" if torch.backends.mps.is_available() else "cpu") + x  # error: device-mismatch "MPS"

# What PyTorch allows, and what is not known.
there[torch.tensor([0, 1])] + there[:2]
there + torch.zeros(8, device=there.device) + there.new_ones(8) + torch.zeros_like(there) + x.type_as(there)
x.view_as(there) + x
x.clone().copy_(there) + x
x.to(chosen) + x + there.cpu()
there.cpu().numpy()
there.cpu().numpy() if there.is_cuda else there.numpy()
there.numpy() if str(device) == "cpu" else None
there.numpy() if device == torch.device("cpu") else None
there.numpy() if device.type != "cuda" else None
there.numpy() if torch.cuda.device_count() == 0 else None
with torch.device(device):
    there + torch.ones(8)


class Net(nn.Module):
    def __init__(self):
        super().__init__()
        self.blocks = nn.ModuleList([nn.Linear(8, 8) for _ in range(3)])
        self.listed = [nn.Linear(8, 8)]
        self.scale = nn.Parameter(torch.ones(8))
        self.register_buffer("mean", torch.zeros(8))
        self.register_buffer("late", None)
        self.late = torch.ones(8)
        self.plain = torch.ones(8)

    def forward(self, x):
        for block in self.blocks:
            x = block(x)
        return (x - self.mean) * self.scale * self.late


net = Net()
alias = net.scale
twin = copy.deepcopy(net)
net.to(device)
out = net(there) + alias  # shape: [4, 8]
twin(x)
out + x  # error: device-mismatch
net.blocks[0](x)  # error: device-mismatch "has its weights on cuda"
there + net.plain  # error: device-mismatch
net.listed[0](there)  # error: device-mismatch "has its weights on cpu"
nn.Linear(8, 2, device=device)(there)
nn.CrossEntropyLoss(torch.ones(8)).to(device)(there, there.argmax(1))
nn.DataParallel(nn.Linear(8, 2)).to(device)(x)
nn.LazyLinear(2).to(device)(there)
nn.ParameterList([torch.ones(8)]).to(device)[0] + nn.ParameterDict({"a": torch.ones(8)}).to(device)["a"] + there
torch.optim.swa_utils.AveragedModel(nn.Linear(8, 2), device)(there)
packed = nn.utils.rnn.pack_padded_sequence(there, [4] * 8)
packed.batch_sizes.numpy(), nn.utils.rnn.pad_packed_sequence(packed)[1].numpy()

guarded = nn.Linear(8, 2)
if torch.cuda.is_available():
    guarded.cuda()
kept = guarded(there)  # shape: [4, 2]
guarded(x)  # error: device-mismatch

handed = nn.Sequential(nn.Linear(8, 2))
layer = handed[0]
prepare(handed)
layer(there)

encoder = nn.TransformerEncoder(nn.TransformerEncoderLayer(8, 2), 6)
other = copy.deepcopy(encoder).to(device)
other(there), encoder(x)


class Anchored(nn.Module):
    def __init__(self):
        super().__init__()
        self.grid = torch.ones(8)

    def _apply(self, fn):
        self.grid = fn(self.grid)
        return super()._apply(fn)


Anchored().to(device).grid + there

torch.set_default_device(device)
nn.Linear(8, 2)(there) + torch.ones(2)


def with_no_caller():
    nn.Linear(8, 2)(torch.ones(8).cuda())
    torch.ones(8).cuda().numpy()  # error: device-mismatch

# Where there is no CUDA the program stops at `.cuda()`, and where there is the two agree.
moved = torch.nn.Linear(3, 3)
if torch.cuda.is_available():
    moved = moved.cuda()
moved(torch.ones(3).cuda())
