"""Data sets read from a folder for each class."""

from typing import Any

from PIL.Image import Image, some_image
from tenon import fresh, repeated, unknown, unknown_of
from torch.utils.data.dataset import some_index

from .vision import VisionDataset, class_names, labels


def default_loader(path: Any) -> Image:
    return some_image(3)


pil_loader = default_loader


class DatasetFolder(VisionDataset):
    def __init__(
        self,
        root: Any,
        loader: Any,
        extensions: Any = None,
        transform: Any = None,
        target_transform: Any = None,
        is_valid_file: Any = None,
        allow_empty: Any = False,
    ) -> None:
        VisionDataset.__init__(self, root, None, transform, target_transform)
        count, classes = fresh("samples", 1), fresh("classes", 1)
        self.loader = loader
        self.classes = class_names(classes)
        self.class_to_idx = unknown("reads the folder at run time")
        self.samples = repeated(count, lambda _: (unknown_of(str), some_index(classes)))
        self.targets = labels(count, classes)

    def __getitem__(self, index: Any) -> tuple[Any, Any]:
        return self._pair_(self.loader(unknown_of(str)), fresh("label"))

    def __len__(self) -> int:
        return len(self.samples)


class ImageFolder(DatasetFolder):
    def __init__(
        self,
        root: Any,
        transform: Any = None,
        target_transform: Any = None,
        loader: Any = default_loader,
        is_valid_file: Any = None,
        allow_empty: Any = False,
    ) -> None:
        DatasetFolder.__init__(self, root, loader, None, transform, target_transform)
        self.imgs = self.samples


class ImageNet(ImageFolder):
    def __init__(self, root: Any, split: Any = "train", **kwargs: Any) -> None:
        ImageFolder.__init__(self, root, **kwargs)
