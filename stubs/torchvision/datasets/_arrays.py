"""Data sets that hold all their images in one array, `data`, which users may replace with a part of it."""

from typing import Any

from PIL.Image import Image
from tenon import Shape, array, fresh, fresh_shape, is_constant, proved, shape_of, tensor, unknown_of
from torch import int64, uint8
from torch._contents import holding, holds
from torch.utils.data.dataset import some_index

from .vision import VisionDataset, class_names, labels


class _InMemory(VisionDataset):
    data: Any
    targets: Any
    _classes_ = 10
    _as_made_: Any = None

    def _image_(self, shape: Shape) -> Image:
        """One image, from the shape of `data`."""
        return Image(shape[-3], shape[-2], shape[-1])

    def __getitem__(self, index: Any) -> tuple[Any, Any]:
        return self._pair_(self._image_(shape_of(self.data)), some_index(self._classes_))

    def __len__(self) -> int:
        return len(self.data)

    def _class_count_(self) -> Any:
        is_plain = self.target_transform is None and type(self).__getitem__ is _InMemory.__getitem__
        if not proved(is_plain and self._as_made_ is not None):
            return None
        data, targets = self._as_made_
        is_intact = self.data is data and self.targets is targets
        return self._classes_ if proved(is_intact and (isinstance(targets, list) or holds(targets, "drawn"))) else None


class MNIST(_InMemory):
    def __init__(
        self, root: Any, train: bool = True, transform: Any = None, target_transform: Any = None, download: Any = False
    ) -> None:
        VisionDataset.__init__(self, root, None, transform, target_transform)
        self.train = train
        count = self._count_()
        self.data = self.train_data = self.test_data = tensor((count, 28, 28), uint8)
        self.targets = self.train_labels = self.test_labels = self._labels_(count)
        self._as_made_ = self.data, self.targets
        self.classes = class_names(self._classes_)

    def _labels_(self, count: int) -> Any:
        return holding(tensor((count,), int64), "drawn", self._classes_ - 1)

    def _count_(self) -> int:
        return 60000 if self.train else 10000

    def _image_(self, shape: Shape) -> Image:
        return Image(1, shape[-2], shape[-1])


class FashionMNIST(MNIST):
    pass


class KMNIST(MNIST):
    pass


# The classes, training samples and test samples of each split.
_EMNIST = {
    "byclass": (62, 697932, 116323),
    "bymerge": (47, 697932, 116323),
    "balanced": (47, 112800, 18800),
    "letters": (27, 124800, 20800),
    "digits": (10, 240000, 40000),
    "mnist": (10, 60000, 10000),
}


class EMNIST(MNIST):
    def __init__(self, root: Any, split: str, **kwargs: Any) -> None:
        self.split = split
        self._classes_, self._training_, self._testing_ = _EMNIST[split] if is_constant(split) else fresh_shape(3)
        MNIST.__init__(self, root, **kwargs)

    def _count_(self) -> int:
        return self._training_ if self.train else self._testing_


class QMNIST(MNIST):
    def __init__(self, root: Any, what: Any = None, compat: bool = True, train: bool = True, **kwargs: Any) -> None:
        MNIST.__init__(self, root, train, **kwargs)
        self.compat = compat
        self.targets = tensor((len(self.data), 8), int64)

    def _count_(self) -> int:
        return fresh("samples", 1)

    def __getitem__(self, index: Any) -> tuple[Any, Any]:
        return self._pair_(Image(1, 28, 28), some_index(10) if self.compat else tensor((8,), int64))


class USPS(_InMemory):
    def __init__(
        self, root: Any, train: bool = True, transform: Any = None, target_transform: Any = None, download: Any = False
    ) -> None:
        VisionDataset.__init__(self, root, None, transform, target_transform)
        self.data = array((7291 if train else 2007, 16, 16), uint8)
        self.targets = labels(len(self.data), 10)

    _image_ = MNIST._image_


class CIFAR10(_InMemory):
    def __init__(
        self, root: Any, train: bool = True, transform: Any = None, target_transform: Any = None, download: Any = False
    ) -> None:
        VisionDataset.__init__(self, root, None, transform, target_transform)
        self.train = train
        self.data = array((50000 if train else 10000, 32, 32, 3), uint8)
        self.targets = labels(len(self.data), self._classes_)
        self._as_made_ = self.data, self.targets
        self.classes = class_names(self._classes_)

    def _image_(self, shape: Shape) -> Image:
        return Image(3, shape[-3], shape[-2])


class CIFAR100(CIFAR10):
    _classes_ = 100


def split_size(sizes: dict[str, int], split: str) -> int:
    return sizes[split] if is_constant(split) and split in sizes else fresh("samples", 1)


class SVHN(_InMemory):
    def __init__(
        self,
        root: Any,
        split: str = "train",
        transform: Any = None,
        target_transform: Any = None,
        download: Any = False,
    ) -> None:
        VisionDataset.__init__(self, root, None, transform, target_transform)
        count = split_size({"train": 73257, "test": 26032, "extra": 531131}, split)
        self.data = array((count, 3, 32, 32), uint8)
        self.labels = array((count,), int64)


class STL10(_InMemory):
    def __init__(
        self,
        root: Any,
        split: str = "train",
        folds: Any = None,
        transform: Any = None,
        target_transform: Any = None,
        download: Any = False,
    ) -> None:
        VisionDataset.__init__(self, root, None, transform, target_transform)
        sizes = {"train": 5000, "test": 8000, "unlabeled": 100000, "train+unlabeled": 105000}
        count = split_size(sizes if folds is None else {}, split)
        self.data = array((count, 3, 96, 96), uint8)
        self.labels = array((count,))
        self.classes = class_names(10)

    def __getitem__(self, index: Any) -> tuple[Any, Any]:
        # An image with no label has the label -1.
        return self._pair_(self._image_(shape_of(self.data)), unknown_of(int))
