"""Models that are asked for by name, from a dict that other modules fill."""

import importlib

import torch
from _zoo import Doubling, create

x = torch.zeros(2, 4)
narrow = create("narrow_net")(x)  # shape: [2, 3]
wide = create("wide_net")(x)  # shape: [2, 50]
direct = Doubling(3)(x)  # shape: [2, 6]
doubled = create("doubling")(x)  # shape: [2, 2]
mistake = create("narrow_net")(wide)  # error: shape-mismatch

# Two modules claim the first name, and none that is in sight the second.
contested = create("contested")(wide)
elsewhere = create("plugin_net")(wide)

narrow_module = importlib.import_module(".narrow", "_zoo")
by_module = torch.zeros(narrow_module.WIDTH, narrow_module.Settings.__dict__["depth"])  # shape: [3, 5]
