"""Each length is that of a real run."""

import os.path
from pathlib import Path

import torch

x = torch.zeros(len(os.path.join("a", "b/", "c")), len(os.path.join("a", "/b")))  # shape: [5, 2]
x = torch.zeros(len(os.path.normpath("a/./b/../../../c")), len(os.path.dirname("/a")))  # shape: [4, 1]
x = torch.zeros([len(part) for part in os.path.splitext("a.b/.c") + os.path.splitext("a.tar.gz")])  # shape: [6, 0, 5, 3]
path = Path("runs//one/./model.tar.gz")
x = torch.zeros(len(str(path)), len(path.stem), len(path.suffix), len(f"{path.parents[1]}"))  # shape: [21, 9, 3, 4]
x = torch.zeros(len(str(Path("a").parent)), len(("top" / path.with_name("b")).as_posix()))  # shape: [1, 14]
