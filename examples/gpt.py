"""A small GPT over bytes. It trains on its own source unless given another text.

python gpt.py [TEXT]
"""

import math
import sys
from dataclasses import dataclass

import numpy as np
import torch
import torch.nn.functional as F
from torch import nn


@dataclass
class Config:
    vocabulary: int = 256
    context: int = 32
    width: int = 48
    heads: int = 4
    depth: int = 2


class Attention(nn.Module):
    def __init__(self, config):
        super().__init__()
        self.heads = config.heads
        self.qkv = nn.Linear(config.width, 3 * config.width)
        self.out = nn.Linear(config.width, config.width)

    def forward(self, x):
        b, t, c = x.shape
        q, k, v = self.qkv(x).view(b, t, 3, self.heads, c // self.heads).permute(2, 0, 3, 1, 4)
        scores = q @ k.transpose(-2, -1) / math.sqrt(q.size(-1))
        future = torch.ones(t, t, dtype=torch.bool).triu(1)
        weights = scores.masked_fill(future, -math.inf).softmax(dim=-1)
        mixed = (weights @ v).transpose(1, 2).reshape(b, t, c)
        return self.out(mixed)


class Block(nn.Module):
    def __init__(self, config):
        super().__init__()
        width = config.width
        self.attend = nn.Sequential(nn.LayerNorm(width), Attention(config))
        self.think = nn.Sequential(
            nn.LayerNorm(width), nn.Linear(width, 4 * width), nn.GELU(), nn.Linear(4 * width, width)
        )

    def forward(self, x):
        x = x + self.attend(x)
        return x + self.think(x)


class GPT(nn.Module):
    def __init__(self, config):
        super().__init__()
        self.context = config.context
        self.tokens = nn.Embedding(config.vocabulary, config.width)
        self.positions = nn.Embedding(config.context, config.width)
        self.blocks = nn.Sequential(*[Block(config) for _ in range(config.depth)])
        self.head = nn.Sequential(nn.LayerNorm(config.width), nn.Linear(config.width, config.vocabulary))

    def forward(self, text):
        _, t = text.shape
        x = self.tokens(text) + self.positions(torch.arange(t))
        x = self.blocks(x)
        return self.head(x)

    @torch.no_grad()
    def generate(self, text, length):
        for _ in range(length):
            logits = self(text[:, -self.context :])[:, -1]
            text = torch.cat([text, torch.multinomial(logits.softmax(dim=-1), 1)], dim=1)
        return text


def main():
    text = torch.from_numpy(np.fromfile(sys.argv[1] if len(sys.argv) > 1 else __file__, dtype=np.uint8)).long()
    config = Config()
    model = GPT(config)
    optimizer = torch.optim.AdamW(model.parameters(), lr=3e-3)
    for _ in range(20):
        starts = torch.randint(len(text) - config.context, (8, 1))
        windows = text[starts + torch.arange(config.context + 1)]
        logits = model(windows[:, :-1])
        loss = F.cross_entropy(logits.flatten(0, 1), windows[:, 1:].flatten())
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()

    written = model.generate(torch.tensor([[ord("\n")]]), 40)
    print(f"loss {loss.item():.3f}", bytes(written[0].tolist()))


if __name__ == "__main__":
    main()
