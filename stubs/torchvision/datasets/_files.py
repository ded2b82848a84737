"""Data sets that read or make each image when it is asked for."""

from typing import Any

from PIL.Image import Image, some_image
from tenon import as_shape, fresh, tensor, unknown, unknown_of
from torch import int64, uint8
from torch.utils.data.dataset import some_index

from ..transforms.functional import to_pil_image
from ._arrays import split_size
from .folder import DatasetFolder, default_loader
from .vision import VisionDataset


class FakeData(VisionDataset):
    def __init__(
        self,
        size: int = 1000,
        image_size: Any = (3, 224, 224),
        num_classes: int = 10,
        transform: Any = None,
        target_transform: Any = None,
        random_offset: Any = 0,
    ) -> None:
        VisionDataset.__init__(self, None, None, transform, target_transform)
        self.size = size
        self.image_size = as_shape(image_size)
        self.num_classes = num_classes

    def __getitem__(self, index: Any) -> tuple[Any, Any]:
        return self._pair_(to_pil_image(tensor(self.image_size, uint8)), some_index(self.num_classes))

    def __len__(self) -> int:
        return self.size


_CELEBA_TARGETS = {"attr": (40,), "identity": (), "bbox": (4,), "landmarks": (10,)}


class CelebA(VisionDataset):
    def __init__(
        self,
        root: Any,
        split: str = "train",
        target_type: Any = "attr",
        transform: Any = None,
        target_transform: Any = None,
        download: Any = False,
    ) -> None:
        VisionDataset.__init__(self, root, None, transform, target_transform)
        self.target_type = target_type if isinstance(target_type, list) else [target_type]
        self.attr = tensor(
            (split_size({"train": 162770, "valid": 19867, "test": 19962, "all": 202599}, split), 40), int64
        )

    def __getitem__(self, index: Any) -> tuple[Any, Any]:
        targets = tuple([tensor(_CELEBA_TARGETS[kind], int64) for kind in self.target_type])
        return self._pair_(Image(3, 218, 178), targets[0] if len(targets) == 1 else targets or None)

    def __len__(self) -> int:
        return len(self.attr)


class _Photographs(DatasetFolder):
    """Images in files, each with a label."""

    def __init__(
        self,
        root: Any,
        split: Any = "train",
        transform: Any = None,
        target_transform: Any = None,
        download: Any = False,
        loader: Any = default_loader,
    ) -> None:
        DatasetFolder.__init__(self, root, loader, None, transform, target_transform)


class Flowers102(_Photographs):
    pass


class Food101(_Photographs):
    pass


class GTSRB(_Photographs):
    pass


class StanfordCars(_Photographs):
    pass


class LSUN(_Photographs):
    def __init__(self, root: Any, classes: Any = "train", transform: Any = None, target_transform: Any = None) -> None:
        _Photographs.__init__(self, root, classes, transform, target_transform)


class DTD(_Photographs):
    def __init__(self, root: Any, split: Any = "train", partition: Any = 1, *args: Any, **kwargs: Any) -> None:
        _Photographs.__init__(self, root, split, *args, **kwargs)


class EuroSAT(_Photographs):
    def __init__(
        self, root: Any, transform: Any = None, target_transform: Any = None, download: Any = False, loader: Any = None
    ) -> None:
        _Photographs.__init__(
            self, root, None, transform, target_transform, loader=loader or (lambda _: Image(3, 64, 64))
        )


class Omniglot(_Photographs):
    def __init__(
        self,
        root: Any,
        background: Any = True,
        transform: Any = None,
        target_transform: Any = None,
        download: Any = False,
        loader: Any = None,
    ) -> None:
        _Photographs.__init__(
            self, root, None, transform, target_transform, loader=loader or (lambda _: Image(1, 105, 105))
        )


class _Annotated(VisionDataset):
    """Photographs whose `transforms` change an image and its target together."""

    def __init__(self, root: Any, transforms: Any, transform: Any, target_transform: Any) -> None:
        VisionDataset.__init__(self, root, transforms, transform, target_transform)
        self._count_ = fresh("samples", 1)

    def _target_(self, image: Image) -> Any:
        return unknown("reads it at run time")

    def __getitem__(self, index: Any) -> Any:
        image = some_image(3)
        target = self._target_(image)
        return self._pair_(image, target) if self.transforms is None else tuple(self.transforms(image, target))

    def __len__(self) -> int:
        return self._count_


def _mask(image: Image) -> Image:
    return Image(1, image.height, image.width, mode=unknown_of(str))


class VOCDetection(_Annotated):
    def __init__(
        self,
        root: Any,
        year: Any = "2012",
        image_set: Any = "train",
        download: Any = False,
        transform: Any = None,
        target_transform: Any = None,
        transforms: Any = None,
    ) -> None:
        _Annotated.__init__(self, root, transforms, transform, target_transform)


class VOCSegmentation(_Annotated):
    __init__ = VOCDetection.__init__

    def _target_(self, image: Image) -> Any:
        return _mask(image)


class OxfordIIITPet(_Annotated):
    def __init__(
        self,
        root: Any,
        split: Any = "trainval",
        target_types: Any = "category",
        transforms: Any = None,
        transform: Any = None,
        target_transform: Any = None,
        download: Any = False,
    ) -> None:
        _Annotated.__init__(self, root, transforms, transform, target_transform)
        self._kinds_ = [target_types] if isinstance(target_types, str) else target_types

    def _target_(self, image: Image) -> Any:
        targets = tuple([_mask(image) if kind == "segmentation" else fresh("label") for kind in self._kinds_])
        return targets[0] if len(targets) == 1 else targets or None
