# flags: --follow --any-checks -- head.depth=2
import ast
from dataclasses import dataclass, field

import ml_collections
import torch
from omegaconf import DictConfig, OmegaConf
from torch import nn
from yacs.config import CfgNode

cfg = OmegaConf.merge(OmegaConf.load("_settings/plain.yaml"), {"sizes": [4, 7]}, OmegaConf.from_cli())
x = torch.zeros(*cfg.sizes)  # shape: [4, 7]
sizes = torch.tensor(cfg.sizes)  # shape: [2]
y = nn.Linear(cfg.head.width, cfg["head"].depth)(x)  # shape: [4, 2]
nn.Linear(cfg.sizes[0], 1)(x)  # error: shape-mismatch
absent = torch.zeros(cfg.get("absent", 3), OmegaConf.select(cfg, "head.absent", default=2))  # shape: [3, 2]
plain = torch.zeros(OmegaConf.to_container(cfg, resolve=True)["head"]["width"])  # shape: [7]
kinds = torch.zeros(int(isinstance(cfg.head, DictConfig)), int(isinstance(cfg.head, dict)))  # shape: [1, 0]

OmegaConf.register_new_resolver("times", lambda left, right: left * right)
derived = OmegaConf.create({"side": 3, "area": "${times:${side},${side}}", "layer": {"in_features": "${..area}"}})
derived.side = 4
z = nn.Linear(**derived.layer, out_features=2)(torch.zeros(16))  # shape: [2]


@dataclass
class Head:
    width: int = 5


@dataclass
class Schema:
    head: Head = field(default_factory=Head)
    batch: int = 2


typed = OmegaConf.merge(OmegaConf.structured(Schema), OmegaConf.from_dotlist(["head.width=6"]))
rows = torch.zeros(typed.batch, typed.head.width)  # shape: [2, 6]

spelled = OmegaConf.create({"image": "(9, 6,3)", "sum": "1 + 2"})
image = torch.zeros(eval(spelled.image)[0], *ast.literal_eval("[2, 1]"))  # shape: [9, 2, 1]
computed = torch.zeros(eval(spelled.sum), 2)  # shape: [?, 2]

defaults = CfgNode()
defaults.MODEL = CfgNode({"WIDTH": 4, "KERNEL": (1, 1), "DEPTH": 1})
node = defaults.clone()
node.merge_from_file("_settings/nodes.yaml")
node.merge_from_list(["MODEL.DEPTH", "7"])
node.freeze()
merged = torch.zeros(node.MODEL.WIDTH, *node.MODEL.KERNEL, node.MODEL.DEPTH)  # shape: [12, 3, 5, 7]
kept = torch.zeros(defaults.MODEL.WIDTH)  # shape: [4]

config = ml_collections.ConfigDict({"layer": {"in_features": 3, "out_features": 4}})
config.update({"layer": {"out_features": 8}})
out = nn.Linear(**config.layer)(torch.zeros(config["layer.in_features"]))  # shape: [8]
