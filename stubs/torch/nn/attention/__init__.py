"""The choice of attention kernels, which has no effect on shapes."""

from torch.autograd.grad_mode import _Mode as sdpa_kernel
