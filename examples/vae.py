"""A variational autoencoder for 28 x 28 images. It trains on MNIST if that is in FOLDER, and otherwise on noise.

python vae.py [FOLDER]
"""

import sys

import torch
import torch.nn.functional as F
from torch import nn
from torch.distributions import Normal, kl_divergence
from torch.utils.data import DataLoader
from torchvision import datasets, transforms


class VAE(nn.Module):
    def __init__(self, hidden, latent):
        super().__init__()
        self.encoder = nn.Sequential(nn.Flatten(), nn.Linear(28 * 28, hidden), nn.ReLU(), nn.Linear(hidden, 2 * latent))
        self.decoder = nn.Sequential(nn.Linear(latent, hidden), nn.ReLU(), nn.Linear(hidden, 28 * 28))

    def decode(self, codes):
        return self.decoder(codes).view(-1, 1, 28, 28)

    def forward(self, images):
        mean, log_scale = self.encoder(images).chunk(2, dim=1)
        posterior = Normal(mean, log_scale.exp())
        logits = self.decode(posterior.rsample())
        error = F.binary_cross_entropy_with_logits(logits, images, reduction="none").sum(dim=(1, 2, 3))
        divergence = kl_divergence(posterior, Normal(0.0, 1.0)).sum(dim=1)
        return (error + divergence).mean()


def main():
    if len(sys.argv) > 1:
        data = datasets.MNIST(sys.argv[1], transform=transforms.ToTensor())
    else:
        data = datasets.FakeData(100, (1, 28, 28), transform=transforms.ToTensor())

    model = VAE(hidden=128, latent=8)
    optimizer = torch.optim.Adam(model.parameters())
    for images, _ in DataLoader(data, batch_size=32, shuffle=True):
        loss = model(images)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        print(f"loss {loss.item():.1f}")

    samples = model.decode(torch.randn(4, 8)).sigmoid()
    print(f"mean brightness of new images {samples.mean().item():.2f}")


if __name__ == "__main__":
    main()
