"""An encoder and a decoder with attention, which learn to spell the words of a text backwards.

They train on this file unless given another text.

python seq2seq.py [TEXT]
"""

import sys
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import nn
from torch.nn.utils.rnn import pad_sequence
from torch.utils.data import DataLoader, Dataset

PAD, START, BYTES = 0, 1, 256


class Words(Dataset):
    def __init__(self, path):
        self.words = Path(path).read_bytes().split()

    def __len__(self):
        return len(self.words)

    def __getitem__(self, index):
        return torch.tensor([int(byte) for byte in self.words[index]])


def collate(words):
    return pad_sequence(words, batch_first=True), pad_sequence([word.flip(0) for word in words], batch_first=True)


class Attention(nn.Module):
    def __init__(self, hidden):
        super().__init__()
        self.query = nn.Linear(hidden, 2 * hidden)

    def forward(self, state, memory, padding):
        scores = torch.einsum("bd,bsd->bs", self.query(state), memory)
        weights = scores.masked_fill(padding, -torch.inf).softmax(dim=1)
        return torch.bmm(weights.unsqueeze(1), memory).squeeze(1)


class Seq2Seq(nn.Module):
    def __init__(self, width, hidden):
        super().__init__()
        self.embedding = nn.Embedding(BYTES, width, padding_idx=PAD)
        self.encoder = nn.GRU(width, hidden, batch_first=True, bidirectional=True)
        self.attention = Attention(hidden)
        self.decoder = nn.GRUCell(width + 2 * hidden, hidden)
        self.head = nn.Linear(hidden, BYTES)

    def forward(self, source, target):
        batch, steps = target.shape
        memory, ends = self.encoder(self.embedding(source))
        state = ends.mean(dim=0)
        previous, outputs = torch.full((batch,), START), []
        for step in range(steps):
            context = self.attention(state, memory, source == PAD)
            state = self.decoder(torch.cat([self.embedding(previous), context], dim=1), state)
            outputs.append(self.head(state))
            previous = target[:, step]
        return torch.stack(outputs, dim=2)


def main():
    words = Words(sys.argv[1] if len(sys.argv) > 1 else __file__)
    model = Seq2Seq(width=16, hidden=32)
    optimizer = torch.optim.Adam(model.parameters(), lr=1e-2)
    for source, target in DataLoader(words, batch_size=32, shuffle=True, collate_fn=collate):
        logits = model(source, target)
        loss = F.cross_entropy(logits, target, ignore_index=PAD)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        print(f"loss {loss.item():.3f}")


if __name__ == "__main__":
    main()
