"""Command lines that the program itself gives. The shapes are those of a real run."""

import argparse

import torch

common = argparse.ArgumentParser(add_help=False)
common.add_argument("-n", "--number", type=int, default=1)
parser = argparse.ArgumentParser(parents=[common])
parser.add_argument("-v", action="count", default=0)
parser.add_argument("--layer", action="append", type=int)
parser.add_argument("--pair", nargs=2, type=int, default=(1, 1))
parser.add_argument("--bias", action=argparse.BooleanOptionalAction, default=True)
parser.add_argument("--scale", nargs="?", type=int, const=9, default=2)
parser.add_argument("sizes", nargs="*", type=int)

args = parser.parse_args([])
x = torch.zeros(args.number, args.v, args.scale, len(args.sizes))  # shape: [1, 0, 2, 0]
args = parser.parse_args("-n5 -vvv --layer 6 --layer=7".split())
x = torch.zeros(args.number, args.v, *args.layer)  # shape: [5, 3, 6, 7]
args = parser.parse_args("--num 2 --no-bias --scale --pair 3 4 5 6".split())
x = torch.zeros(args.number, int(args.bias), args.scale, *args.pair, *args.sizes)  # shape: [2, 0, 9, 3, 4, 5, 6]
args, extras = parser.parse_known_args(["--other", "-n", "3"])
x = torch.zeros(args.number, len(extras))  # shape: [3, 1]

tool = argparse.ArgumentParser()
commands = tool.add_subparsers(dest="command")
train = commands.add_parser("train", aliases=["t"])
train.add_argument("--width", type=int, default=1)
train.set_defaults(width=8, run=lambda args: torch.zeros(args.width))
commands.add_parser("test").add_argument("--width", type=int, default=3)
args = tool.parse_args(["t"])
x = args.run(args)  # shape: [8]
x = torch.zeros(tool.parse_args(["test", "--width", "4"]).width)  # shape: [4]
