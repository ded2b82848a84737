"""What an import binds."""

import os
import sys

import torch

# A module is one object under each of its names.
import _imports.listed
from _imports import listed as alias

alias.HEADS = 12
x = torch.zeros(_imports.listed.HEADS)  # shape: [12]

# A folder that is put on `sys.path` is searched.
sys.path.insert(0, os.path.join(os.path.dirname(__file__), "_imports", "plugins"))
import plugin_settings

x = torch.zeros(plugin_settings.WIDTH)  # shape: [11]
