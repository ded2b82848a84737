"""A call that a module makes while it is imported may rebind its globals."""

import torch
from _zoo import configured

if configured.IS_READY:
    x = torch.zeros(configured.width)  # shape: [8]
