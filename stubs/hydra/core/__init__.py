"""Of Hydra's insides, only the store of configurations bears on shapes."""

from . import config_store
