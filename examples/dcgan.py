"""A convolutional GAN for 32 x 32 colour images. It trains on a saved tensor of them, and otherwise on noise.

python dcgan.py [IMAGES.pt]
"""

import sys

import torch
import torch.nn.functional as F
from torch import nn

LATENT = 32


class Generator(nn.Module):
    def __init__(self, width):
        super().__init__()
        self.layers = nn.Sequential(
            *self.grow(LATENT, 4 * width, stride=1, padding=0),
            *self.grow(4 * width, 2 * width),
            *self.grow(2 * width, width),
            nn.ConvTranspose2d(width, 3, 4, 2, 1),
        )

    @staticmethod
    def grow(inputs, outputs, stride=2, padding=1):
        return nn.ConvTranspose2d(inputs, outputs, 4, stride, padding), nn.BatchNorm2d(outputs), nn.ReLU()

    def forward(self, noise):
        images = self.layers(noise[:, :, None, None])
        return images.tanh()


class Discriminator(nn.Module):
    def __init__(self, width):
        super().__init__()
        widths = [3, width, 2 * width, 4 * width]
        self.convs = nn.ModuleList(nn.Conv2d(a, b, 4, 2, 1) for a, b in zip(widths, widths[1:]))
        self.verdict = nn.Linear(widths[-1] * 4 * 4, 1)

    def forward(self, x):
        for conv in self.convs:
            x = F.leaky_relu(conv(x), 0.2)
        return self.verdict(x.flatten(1)).squeeze(1)


def descend(optimizer, scores, targets):
    loss = F.binary_cross_entropy_with_logits(scores, targets)
    optimizer.zero_grad()
    loss.backward()
    optimizer.step()
    return loss.item()


def main():
    images = torch.load(sys.argv[1]) if len(sys.argv) > 1 else torch.rand(40, 3, 48, 48) * 2 - 1  # check
    images = F.interpolate(images, size=(32, 32))
    generator, discriminator = Generator(16), Discriminator(16)
    forger = torch.optim.Adam(generator.parameters(), lr=2e-4)
    critic = torch.optim.Adam(discriminator.parameters(), lr=2e-4)

    for real in images.split(16):
        count = len(real)
        fake = generator(torch.randn(count, LATENT))
        scores = torch.cat([discriminator(real), discriminator(fake.detach())])
        truth = torch.cat([torch.ones(count), torch.zeros(count)])
        critic_loss = descend(critic, scores, truth)
        forger_loss = descend(forger, discriminator(fake), torch.ones(count))
        print(f"discriminator {critic_loss:.3f}, generator {forger_loss:.3f}")


if __name__ == "__main__":
    main()
