# flags: --any-checks
"""Files, images, transforms and loaders."""

import math
from collections import Counter

import numpy as np
import torch
from PIL import Image
from torch.utils.data import DataLoader, TensorDataset
from torchvision import datasets, io, transforms
from torchvision.transforms import v2


def an_image_from_a_file(path):
    image = Image.open(path).convert("RGB").resize((64, 48))
    pixels = np.array(image)  # shape: [48, 64, 3]  # dtype: uint8
    gray = np.asarray(image.convert("L").crop((0, 0, 10, 20)))  # shape: [20, 10]
    x = transforms.ToTensor()(image)  # shape: [3, 48, 64]  # dtype: float32
    y = transforms.ToTensor()(Image.fromarray(gray))  # shape: [1, 20, 10]
    image.thumbnail((8, 8))
    small = np.array(image)  # shape: [?, ?, 3]


def a_table_from_a_file(path):
    table = np.loadtxt(path)
    features = table[:, 1:]  # shape: [?, ?]  # dtype: float64


def channels_first_for_pil():
    Image.fromarray(np.zeros((3, 8, 8), np.uint8))  # error: shape-mismatch "channels last"


def no_conversion_to_a_tensor():
    next(iter(DataLoader(datasets.FakeData(4), 2)))  # error: invalid-argument "ToTensor"


def two_conversions_to_a_tensor():
    same = v2.ToTensor()(torch.zeros(3, 4, 4))  # shape: [3, 4, 4]
    transforms.ToTensor()(same)  # error: invalid-argument "already a tensor"


def normalised_too_early():
    transforms.Normalize([0.5], [0.5])(Image.new("L", (4, 4)))  # error: invalid-argument "PIL image"


def normalised_bytes():
    transforms.Normalize([0.5], [0.5])(torch.zeros(1, 4, 4).byte())  # error: invalid-argument "uint8"


def arrays_in_a_tensor_dataset():
    TensorDataset(np.zeros((4, 3)))  # error: invalid-argument "NumPy array"


def a_batch_that_is_not_unpacked():
    for batch in DataLoader(TensorDataset(torch.zeros(4, 3)), 2):
        torch.nn.Linear(3, 2)(batch)  # error: invalid-argument "list"


def mixed_labels():
    x, y = v2.MixUp(num_classes=10)(torch.zeros(8, 3, 4, 4), torch.zeros(8).long())  # shape: [8, 3, 4, 4], [8, 10]


def labels_that_are_not_known_may_repeat():
    counts = np.zeros(len(Counter(torch.zeros(100).long().tolist())))  # shape: [?]


def numpy_helpers():
    x = np.zeros((4, 3), np.float32)
    a = np.vectorize(lambda value: 1)(x)  # shape: [4, 3]
    empty = np.vectorize(lambda value: 1, otypes=[int])(np.zeros(0))
    b = x + np.finfo(x.dtype).eps  # shape: [4, 3]  # dtype: float32
    c = np.zeros((np.iinfo(np.uint8).max, x.nbytes, len(list(np.ndindex(2, 3)))))  # shape: [255, 48, 6]
    d = np.zeros(2 if np.isscalar(1.5) and not np.isscalar(x) else 3)  # shape: [2]


def an_element_may_be_a_string():
    names = np.array(["first", "second"])
    for name in names:
        len(name), name[0], list(name)
    lengths = np.vectorize(len)(names)  # shape: [2]


def an_element_may_be_an_array():
    cells = np.empty(2, dtype=object)
    cells[0] = np.zeros((4, 3))
    cells[0] @ np.zeros(3)


def an_image_as_a_tensor(path):
    image = io.decode_image(path, io.ImageReadMode.RGB)  # shape: [3, ?, ?]
    gray = io.read_image(path, mode="GRAY")  # shape: [1, ?, ?]


def regions(count: int):
    kept = torch.ops.torchvision.nms(torch.zeros(count, 4), torch.zeros(count), 0.5)  # shape: [?]  # dtype: int64
    pooled, _ = torch.ops.torchvision.roi_pool(torch.zeros(2, 8, 9, 9), torch.zeros(count, 5), 1.0, 3, 3)
    flat = pooled.flatten(1)  # shape: [count, 72]


def counting():
    x = torch.zeros(math.comb(5, 2), math.factorial(3), math.perm(4, 2), math.comb(2, 3))  # shape: [10, 6, 12, 0]


class Growing(torch.utils.data.Dataset):
    def __init__(self):
        self.count = 1

    def __len__(self):
        return self.count

    def __getitem__(self, index):
        return torch.zeros(3)


def a_loader_sees_its_data_set_grow():
    samples = Growing()
    loader = DataLoader(samples, batch_size=4)
    samples.count = 4
    batch = next(iter(loader))  # shape: [4, 3]


class Ragged(torch.utils.data.Dataset):
    def __len__(self):
        return 8

    def __getitem__(self, index):
        return torch.zeros(index + 1)


def ragged_samples_cannot_be_stacked():
    single = next(iter(DataLoader(Ragged())))
    next(iter(DataLoader(Ragged(), batch_size=4)))  # error: shape-mismatch "changes with the index"
