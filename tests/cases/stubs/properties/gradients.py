"""Which tensors need gradients."""

from contextlib import contextmanager, nullcontext

import torch
from somewhere import flag, scope
from torch import nn

model, x = nn.Linear(8, 2), torch.randn(4, 8)
out = model(x)

out.numpy()  # error: gradient-misuse "requires gradients"
(out * 2).cpu().numpy()  # error: gradient-misuse
torch.ones(3, requires_grad=True).numpy()  # error: gradient-misuse
out.detach().sum().backward()  # error: gradient-misuse "no gradient to find"
(out.argmax(1) == 0).float().mean().backward()  # error: gradient-misuse
torch.tensor(out.sum().item()).backward()  # error: gradient-misuse
out.detach().numpy(), out.data.numpy(), out.argmax(1).numpy(), out.numpy(force=True)
torch.zeros_like(out).numpy(), out.new_ones(2).numpy(), x.type_as(out).numpy(), torch.ones(2).expand_as(out).numpy()
out.detach().numpy() if out.requires_grad else out.numpy()
nn.BatchNorm1d(8, affine=False)(x).numpy()
nn.LSTM(8, 2)(x)[0].sum().backward()
nn.TransformerEncoderLayer(8, 2)(x).sum().backward()
torch.distributions.Normal(out, 1.0).log_prob(torch.zeros(2)).sum().backward()
torch.distributions.Normal(out, 1.0).sample().numpy()

with torch.no_grad():
    quiet = model(x)
    out.numpy()
quiet.numpy()
quiet.sum().backward()  # error: gradient-misuse


@torch.inference_mode()
def predict(x):
    return model(x)


@contextmanager
def evaluating():
    with torch.no_grad():
        yield


predict(x).numpy()
predict(x).sum().backward()  # error: gradient-misuse
with evaluating():
    model(x).numpy()
model(x).numpy()  # error: gradient-misuse
for phase in ("train", "test"):
    with torch.set_grad_enabled(phase == "train"):
        loss = model(x).sum()
    loss.backward() if phase == "train" else loss.numpy()
with torch.no_grad() if flag else nullcontext():
    pass
if flag:
    model(x).sum().backward()

frozen, one_by_one = nn.Linear(8, 2).requires_grad_(False), nn.Linear(8, 2)
for parameter in one_by_one.parameters():
    parameter.requires_grad = False
frozen(x).numpy(), one_by_one(x).numpy()
frozen(x).sum().backward()  # error: gradient-misuse

# A tensor joins the graph in place, also through a view.
table = torch.zeros(3, 4, 2)
table[0][1] = out[0]
table.sum().backward()
x.requires_grad = True
frozen(x).sum().backward()

with scope():
    model(x).numpy()
