"""A densely connected network, whose layers each see the outputs of all before them.

It trains on FOLDER, which has a folder of images for each class, and otherwise on noise.

python densenet.py [FOLDER]
"""

import sys

import torch
import torch.nn.functional as F
from torch import nn
from torch.utils.data import DataLoader
from torchvision import datasets, transforms


def unit(inputs, outputs, kernel):
    return nn.Sequential(nn.BatchNorm2d(inputs), nn.ReLU(), nn.Conv2d(inputs, outputs, kernel, padding="same"))


class DenseBlock(nn.Module):
    def __init__(self, inputs, growth):
        super().__init__()
        self.layers = nn.ModuleList(unit(inputs + depth * growth, growth, 3) for depth in range(4))
        self.outputs = inputs + len(self.layers) * growth

    def forward(self, x):
        features = [x]
        for layer in self.layers:
            features.append(layer(torch.cat(features, dim=1)))
        return torch.cat(features, dim=1)


class DenseNet(nn.Module):
    def __init__(self, growth, classes):
        super().__init__()
        self.stem = nn.Conv2d(3, 2 * growth, 3, padding=1)
        self.first = DenseBlock(2 * growth, growth)
        self.transition = unit(self.first.outputs, self.first.outputs // 2, 1)
        self.second = DenseBlock(self.first.outputs // 2, growth)
        self.head = nn.Linear(self.second.outputs, classes)

    def forward(self, images):
        x = self.first(self.stem(images))
        x = F.avg_pool2d(self.transition(x), 2)
        x = self.second(x)
        return self.head(x.mean(dim=(2, 3)))


def main():
    prepare = transforms.Compose([transforms.Resize((32, 32)), transforms.ToTensor()])
    if len(sys.argv) > 1:
        data = datasets.ImageFolder(sys.argv[1], transform=prepare)
        classes = len(data.classes)
    else:
        classes = 5
        data = datasets.FakeData(24, (3, 48, 40), classes, transform=prepare)

    model = DenseNet(growth=8, classes=classes)
    optimizer = torch.optim.AdamW(model.parameters())
    for images, labels in DataLoader(data, batch_size=8, shuffle=True):
        logits = model(images)
        loss = F.cross_entropy(logits, labels)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        print(f"loss {loss.item():.3f}")


if __name__ == "__main__":
    main()
