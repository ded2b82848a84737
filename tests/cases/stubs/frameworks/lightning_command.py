# flags: --follow --any-checks -- test --model.width 5
import torch
from lightning.pytorch import LightningDataModule, LightningModule
from lightning.pytorch.cli import LightningCLI
from torch.utils.data import DataLoader


class Model(LightningModule):
    def __init__(self, width: int = 3):
        super().__init__()
        self.layer = torch.nn.Linear(6, width)

    def test_step(self, batch, index):
        out = self.layer(batch)  # shape: [4, 5]


class Rows(LightningDataModule):
    def __init__(self, batch_size: int = 4):
        super().__init__()
        self.batch_size = batch_size

    def test_dataloader(self):
        return DataLoader(torch.zeros(8, 6), self.batch_size)


LightningCLI(Model, Rows, save_config_callback=None, trainer_defaults={"logger": False, "enable_progress_bar": False})
