"""The loaders of each stage."""

from typing import Any

from tenon import is_unknown, proved
from torch._inert import nothing
from torch.utils.data import DataLoader

from ._hyperparameters import HyperparametersMixin


class LightningDataModule(HyperparametersMixin):
    trainer: Any = None

    __init__ = nothing
    setup = teardown = prepare_data = nothing

    @classmethod
    def from_datasets(
        cls,
        train_dataset: Any = None,
        val_dataset: Any = None,
        test_dataset: Any = None,
        predict_dataset: Any = None,
        batch_size: int = 1,
        num_workers: Any = 0,
        **options: Any,
    ) -> Any:
        def loaders(data: Any) -> Any:
            if not is_unknown(data) and isinstance(data, dict):
                return {key: DataLoader(each, batch_size) for key, each in data.items()}
            if not is_unknown(data) and isinstance(data, (list, tuple)):
                return [DataLoader(each, batch_size) for each in data]
            return DataLoader(data, batch_size)

        module = cls(**options)
        stages = {"train": train_dataset, "val": val_dataset, "test": test_dataset, "predict": predict_dataset}
        for stage, data in stages.items():
            if not proved(data is None):
                setattr(module, f"{stage}_dataloader", lambda data=data: loaders(data))
        return module
