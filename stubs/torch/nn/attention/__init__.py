"""The choice of attention kernels, which has no effect on shapes."""

from torch._runtime import _Mode as sdpa_kernel
