# flags: --follow --any-checks
import lightning as L
import pytorch_lightning as pl
import torch
import torch.nn.functional as F
import torchmetrics
from torch import nn
from torch.utils.data import DataLoader, TensorDataset

QUIET = dict(logger=False, enable_checkpointing=False, enable_progress_bar=False, enable_model_summary=False)


def rows(count, width):
    return TensorDataset(torch.randn(count, width), torch.randint(0, 3, (count,)))


class Classifier(L.LightningModule):
    def __init__(self, width, hidden=8, lr=0.1):
        super().__init__()
        self.save_hyperparameters()
        self.body = nn.Linear(self.hparams.width, self.hparams["hidden"])
        self.head = nn.Linear(hidden, 3)
        self.score = torchmetrics.Accuracy(task="multiclass", num_classes=3)

    def forward(self, x):
        return self.head(self.body(x))

    def training_step(self, batch, index):
        x, y = batch  # shape: [4, 6] | [2, 6], [4] | [2]
        loss = F.cross_entropy(self(x), y)  # shape: []
        self.log("loss", loss)
        return loss

    def validation_step(self, batch, index):
        hidden = self.body(batch[0])  # shape: [5, 8]
        share = self.score(self.head(hidden), batch[1])  # shape: []

    def test_step(self, batch, index, dataloader_idx):
        logits = self(batch[0])  # shape: [3, 3] | [7, 3]

    def predict_step(self, batch):
        return self(batch[0]).argmax(1)

    def configure_optimizers(self):
        return torch.optim.SGD(self.parameters(), lr=self.hparams.lr)


class Rows(L.LightningDataModule):
    def __init__(self, batch_size=4):
        super().__init__()
        self.save_hyperparameters()

    def setup(self, stage):
        self.data = rows(10, 6)

    def train_dataloader(self):
        return DataLoader(self.data, self.hparams.batch_size)

    def val_dataloader(self):
        return DataLoader(self.data, 5)


class Probe(L.Callback):
    def on_train_epoch_end(self, trainer, module):
        probed = module(trainer.datamodule.data[:2][0])  # shape: [2, 3]


trainer = L.Trainer(max_epochs=2, callbacks=[Probe(), L.pytorch.callbacks.Timer()], **QUIET)
model = Classifier(6)
trainer.fit(model, Rows())
trainer.test(model, [DataLoader(rows(3, 6), 3), DataLoader(rows(7, 6), 7)], verbose=False)
classes = torch.cat(trainer.predict(model, DataLoader(rows(10, 6), 4)))  # shape: [10]


class Paired(pl.LightningModule):
    def __init__(self):
        super().__init__()
        self.layer = nn.Linear(6, 1)

    def on_before_batch_transfer(self, batch, dataloader_idx):
        return {name: pair[0] for name, pair in batch.items()}

    def training_step(self, batch, index):
        both = torch.cat([batch["real"], batch["made"]])  # shape: [5, 6]
        return self.layer(both.T).sum()  # error: shape-mismatch

    def configure_optimizers(self):
        return [torch.optim.SGD(self.parameters(), lr=0.1)], []


pl.Trainer(max_epochs=1, **QUIET).fit(Paired(), {"real": DataLoader(rows(4, 6), 2), "made": DataLoader(rows(6, 6), 3)})


class FixedBatch(L.LightningModule):
    def validation_step(self, batch, index):
        whole = batch[0].view(4, 6)  # shape: [4, 6]


# The short last batch is never reached.
L.Trainer(limit_val_batches=2, **QUIET).validate(FixedBatch(), DataLoader(rows(10, 6), 4), verbose=False)


class Unreduced(L.LightningModule):
    def __init__(self):
        super().__init__()
        self.layer = nn.Linear(6, 1)

    def training_step(self, batch, index):
        return self.layer(batch[0])

    def validation_step(self, batch, index):
        scores = self.layer(batch[0]).numpy()  # shape: [4, 1]
        self.log("scores", torch.from_numpy(scores))  # error: shape-mismatch "logs one number"

    def configure_optimizers(self):
        return torch.optim.SGD(self.parameters(), lr=0.1)


L.Trainer(**QUIET).validate(Unreduced(), DataLoader(rows(4, 6), 4))
L.Trainer(limit_val_batches=0, **QUIET).fit(Unreduced(), DataLoader(rows(4, 6), 4))  # error: shape-mismatch


class Precise(L.LightningModule):
    def __init__(self):
        super().__init__()
        self.layer = nn.Linear(6, 1)

    def test_step(self, batch, index):
        wide = self.layer(batch[0])  # dtype: float64


L.Trainer(precision=64, **QUIET).test(Precise(), DataLoader(rows(4, 6), 4), verbose=False)
