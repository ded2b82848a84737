"""Strings that name layers and spell out sizes."""

import keyword
import re
import string

import torch

# Reading sizes from a specification.
x = torch.zeros([int(side) for side in "3x32x32".split("x")])  # shape: [3, 32, 32]
x = torch.zeros([int(part[1:]) for part in "k3_s2_c16".split("_")])  # shape: [3, 2, 16]
x = torch.zeros(int("vit_b_16".rpartition("_")[2]), int("resnet50".removeprefix("resnet")))  # shape: [16, 50]
x = torch.zeros(int(float(" 1e1 ")))  # shape: [10]
x = torch.zeros([int(size) for size in re.findall(r"\d+", "p4-w7")])  # shape: [4, 7]
x = torch.zeros(int(re.match(r"(?P<name>[a-z]+)(?P<depth>\d+)", "vgg11")["depth"]))  # shape: [11]

# A vocabulary.
letters = sorted(set("mississippi"))
x = torch.zeros(len(letters), {letter: at for at, letter in enumerate(letters)}["s"])  # shape: [4, 3]
x = torch.zeros(len(string.ascii_letters + " .,"))  # shape: [55]
x = torch.zeros(ord("e") - ord("a"), len("naïve"))  # shape: [4, 5]

# Building a name.
widths = {"layer1": 4, "layer02": 5, "Layer_3": 6}
x = torch.zeros(widths[f"layer{0 + 1}"])  # shape: [4]
x = torch.zeros(widths["layer%d" % 1], widths["layer{}".format(1)])  # shape: [4, 4]
x = torch.zeros(widths["layer" + format(2, "02d")])  # shape: [5]
x = torch.zeros(widths["_".join(["Layer", str(3)])])  # shape: [6]

# Padding a name.
depths = {"block02": 5, "Block": 6}
x = torch.zeros(depths[f"block{2:02d}"])  # shape: [5]
x = torch.zeros(depths["block" + "2".zfill(2)], depths["block{:02d}".format(2)])  # shape: [5, 5]
x = torch.zeros(depths["block".title()], depths["BLOCK".capitalize()])  # shape: [6, 6]

# Tests on a name.
x = torch.zeros(1 + "conv1".startswith(("conv", "fc")), 1 + "conv1".endswith("2"))  # shape: [2, 1]
x = torch.zeros(1 + "drop_rate".isidentifier(), 1 + "drop-rate".isidentifier())  # shape: [2, 1]
x = torch.zeros(1 + keyword.iskeyword("lambda"), 1 + keyword.iskeyword("alpha"))  # shape: [2, 1]
x = torch.zeros(1 + ("10" < "9"), 1 + ("bn" in "conv_bn"))  # shape: [2, 2]

# Searching from a position.
x = torch.zeros("a.b.c".find(".", 2), "a.b.c".rfind("."), "a.b.c".count(".", 2))  # shape: [3, 3, 1]
x = torch.zeros(len("a\nb\n".splitlines()), len("a.b.c".replace(".", "", 1)))  # shape: [2, 4]

# Slices and splitting.
x = torch.zeros(len("encoder"[1:-1:2]), len(" a  b ".split()), len(" a  b ".split(" ")))  # shape: [3, 2, 5]


# Layers are often named with a format.
names = {"enc_01": 2, "dec3": 3, "l007": 4}
x = torch.zeros(names[f"enc_{1:02d}"], names["dec{:d}".format(3)], names["l%03d" % 7])  # shape: [2, 3, 4]
