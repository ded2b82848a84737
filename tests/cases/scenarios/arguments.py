# flags: --any-checks
import argparse
import os

import torch
from torch import nn

parser = argparse.ArgumentParser()
parser.add_argument("--features", type=int, default=4)
parser.add_argument("--batch-size", type=int, default="8")
parser.add_argument("--sizes", type=int, nargs="+", default=[2, 3])
parser.add_argument("--hidden", type=int)
parser.add_argument("--wide", action="store_true")
parser.add_argument("--encoder", choices=["small", "large"], required=True)
args = parser.parse_args()

x = torch.zeros(args.batch_size, args.features, *args.sizes)  # shape: [8, 4, 2, 3]
x = torch.zeros(args.hidden or 16, 20 if args.wide else 10)  # shape: [16, 10]
x = torch.zeros(int(os.environ.get("WORKERS", 3)))  # shape: [3]
code = torch.zeros({"small": 5, "large": 7}[args.encoder])  # shape: [5] | [7]

nn.Linear(5, 2)(torch.zeros(args.batch_size, args.features))  # error: shape-mismatch "(with `--features 4`, the default)"
nn.Linear(5, 2)(code)  # error: shape-mismatch "(with `--encoder large`)"
if args.wide:
    y = torch.zeros(args.features, 6)  # shape: [4, 6]
    nn.Linear(5, 2)(y)  # error: shape-mismatch "(with `--wide`)"

# A required string takes each value that the program looks for.
chooser = argparse.ArgumentParser()
chooser.add_argument("study")
study = chooser.parse_args().study
samples = torch.zeros(2, 9) if study == "tiles" else torch.zeros(2, 3)
layer = nn.Linear(4, 1) if study == "tiles" else nn.Linear(3, 1)
layer(samples)  # error: shape-mismatch
