# flags: --any-checks
import json
import os
import tomllib
from pathlib import Path
from types import SimpleNamespace

import torch
import yaml
from torch import nn

with open("_files/model.yaml") as file:
    config = yaml.safe_load(file)
model = config["model"]
x = torch.zeros(model["depth"], *model["widths"])  # shape: [2, 3, 5]
x = torch.zeros(1 if isinstance(config["rate"], str) else 2)  # shape: [1]
config["shared"]["depth"] = 9
x = torch.zeros(config["same"]["depth"], model["depth"])  # shape: [9, 2]

h = nn.Linear(20, model["hidden"])(torch.zeros(8, 20))  # shape: [8, 64]
nn.Linear(model["head_in"], 2)(h)  # error: shape-mismatch "(with `hidden: 64` and `head_in: 32` in `"

# The size that fails is not the number in the file, but follows from it.
side = config["camera"]["side"]
features = nn.Conv2d(3, 2, 3)(torch.zeros(1, 3, side, side)).flatten(1)
nn.Linear(50, 2)(features)  # error: shape-mismatch "(with `side: 12` in `"

here = Path(__file__).resolve().parent
settings = json.loads((here / "_files" / "model.json").read_text())
x = torch.zeros(settings["model"]["hidden"], len(settings["names"]))  # shape: [6, 3]
with open(os.path.join(os.path.dirname(__file__), "_files/model.json")) as file:
    settings = json.load(file, object_hook=lambda entries: SimpleNamespace(**entries))
x = torch.zeros(settings.model.hidden)  # shape: [6]
with (here / "_files/model.yaml").with_suffix(".toml").open("rb") as file:
    x = torch.zeros(tomllib.load(file)["model"]["hidden"])  # shape: [7]
x = torch.zeros(len([line.strip() for line in open("_files/labels.txt")]))  # shape: [4]
x = torch.zeros(json.loads("[2, 3]"))  # shape: [2, 3]
x = torch.zeros(len(list(here.glob("_files/model.*"))))  # shape: [3]

# None of these is known.
torch.zeros(json.load(open("_files/missing.json"))["n"]) + torch.zeros(1234)
torch.zeros(json.load(open("_files/damaged.json"))["model"]) + torch.zeros(1234)
with open("_files/model.json", "w") as file:
    json.dump({"model": {"hidden": 1234}}, file)
torch.zeros(json.load(open("_files/model.json"))["model"]["hidden"]) + torch.zeros(1234)
os.chdir("elsewhere")
torch.zeros(len(open("_files/labels.txt").readlines())) + torch.zeros(1234)
