# flags: --follow --any-checks
import torch
import torchmetrics
from accelerate import Accelerator
from lightning.fabric import Fabric
from torch import nn
from torch.utils.data import DataLoader, TensorDataset
from torchmetrics.classification import MulticlassConfusionMatrix, MulticlassF1Score

data = TensorDataset(torch.randn(12, 6), torch.randint(0, 3, (12,)))

fabric = Fabric(devices=1)
fabric.launch()
model = nn.Linear(6, 3)
model, optimizer = fabric.setup(model, torch.optim.SGD(model.parameters(), lr=0.1))
for x, y in fabric.setup_dataloaders(DataLoader(data, 4)):
    logits = model(x)  # shape: [4, 3]
    fabric.backward(logits.sum())
    everyones = fabric.all_gather(logits)  # shape: [4, 3]

accelerator = Accelerator()
other = nn.Linear(6, 2)
other, optimizer, loader = accelerator.prepare(other, torch.optim.SGD(other.parameters(), lr=0.1), DataLoader(data, 6))
for x, y in loader:
    with accelerator.accumulate(other):
        scores = other(x)  # shape: [6, 2]
        accelerator.backward(scores.sum())
counts = torch.zeros(len(loader), len(loader.dataset))  # shape: [2, 12]
accelerator.unwrap_model(other)(x.T[:, :5])  # error: shape-mismatch

logits, y = torch.randn(8, 3), torch.randint(0, 3, (8,))
each = MulticlassF1Score(3, average=None)(logits, y)  # shape: [3]
confusions = MulticlassConfusionMatrix(num_classes=3)(logits, y)  # shape: [3, 3]  # dtype: int64
share = torchmetrics.functional.accuracy(logits, y, task="multiclass", num_classes=3)  # shape: []
mean = torchmetrics.MeanMetric()(logits)  # shape: []
torchmetrics.Accuracy("multiclass", num_classes=4)(logits, y)  # error: shape-mismatch "scores for 4 classes"
torchmetrics.MeanSquaredError()(logits[:, :1], logits[:, 0])  # error: shape-mismatch "equal shapes"
