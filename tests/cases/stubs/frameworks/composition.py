# flags: --follow --any-checks -- batch=5 +extra.width=7
from dataclasses import dataclass

import hydra
import torch
from hydra.core.config_store import ConfigStore
from hydra.utils import instantiate


@hydra.main(config_path="_settings", config_name="train", version_base=None)
def main(cfg):
    x = torch.zeros(cfg.batch, cfg.data.width)  # shape: [5, 6]
    y = instantiate(cfg.model)(x)  # shape: [5, 3]
    z = instantiate(cfg.model, out_features=cfg.extra.width)(x)  # shape: [5, 7]
    later = instantiate(cfg.model, _partial_=True)(out_features=1)(x)  # shape: [5, 1]


main()

with hydra.initialize("_settings", version_base=None):
    wide = hydra.compose("train", ["experiment=wide"])
    stacked = hydra.compose("train", ["model=stack", "+data@other=wide"])
rows = torch.zeros(wide.batch, wide.model.in_features, wide.data.repeats)  # shape: [2, 12, 12]
flat = instantiate(stacked.network)(torch.zeros(1, 3, 4, 6))  # shape: [1, 32]
both = torch.zeros(stacked.data.width, stacked.other.width)  # shape: [6, 12]
instantiate(wide.model)(torch.zeros(2, 6))  # error: shape-mismatch


@dataclass
class Stored:
    width: int = 9


ConfigStore.instance().store(name="stored", node=Stored)
with hydra.initialize(None, version_base=None):
    stored = torch.zeros(hydra.compose("stored").width)  # shape: [9]
