"""The base of the image data sets."""

from typing import Any

from tenon import repeated, unknown_of
from torch.utils.data import Dataset
from torch.utils.data.dataset import some_index


class VisionDataset(Dataset[Any]):
    def __init__(
        self, root: Any = None, transforms: Any = None, transform: Any = None, target_transform: Any = None
    ) -> None:
        self.root = root
        self.transforms = transforms
        self.transform = transform
        self.target_transform = target_transform

    def _pair_(self, image: Any, target: Any) -> tuple[Any, Any]:
        if self.transform is not None:
            image = self.transform(image)
        if self.target_transform is not None:
            target = self.target_transform(target)
        return image, target


def class_names(count: int) -> list[str]:
    return repeated(count, lambda _: unknown_of(str))


def labels(count: int, classes: int) -> list[int]:
    return repeated(count, lambda _: some_index(classes))
