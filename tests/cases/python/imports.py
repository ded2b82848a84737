"""What an import binds."""

import os
import sys

import torch

# `import *` replaces an earlier name, and a comment is no `__all__`.
WIDTH, _HIDDEN = 3, 1
from _imports.starred import *

x = torch.zeros(WIDTH, DEPTH, _HIDDEN)  # shape: [4, 2, 1]

# With `__all__` it binds only those names.
HEADS = LAYERS = 1
from _imports.listed import *

x = torch.zeros(HEADS, LAYERS)  # shape: [6, 1]

# A function may rebind a global during the import, or later. A name that was imported keeps its value.
from _imports import configured
from _imports.configured import WIDTH as imported

x = torch.zeros(configured.WIDTH)  # shape: [8]
configured.configure(5)
x = torch.zeros(configured.WIDTH, imported)  # shape: [5, 8]
configured.WIDTH = 7
x = torch.zeros(configured.current())  # shape: [7]

# A module is one object under each of its names.
import _imports.listed
from _imports import listed as alias

alias.HEADS = 12
x = torch.zeros(_imports.listed.HEADS)  # shape: [12]

# A folder that is put on `sys.path` is searched.
sys.path.insert(0, os.path.join(os.path.dirname(__file__), "_imports", "plugins"))
import plugin_settings

x = torch.zeros(plugin_settings.WIDTH)  # shape: [11]
