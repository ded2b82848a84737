"""An LSTM that predicts the next byte of a text. It trains on its own source unless given another.

python char_rnn.py [TEXT]
"""

import sys
from pathlib import Path

import torch
import torch.nn.functional as F
from torch import nn

BYTES, BATCH, STEPS = 256, 8, 32


class CharRNN(nn.Module):
    def __init__(self, width, hidden):
        super().__init__()
        self.embedding = nn.Embedding(BYTES, width)
        self.lstm = nn.LSTM(width, hidden, num_layers=2, batch_first=True)
        self.head = nn.Linear(hidden, BYTES)

    def forward(self, text, state=None):
        x = self.embedding(text)
        x, state = self.lstm(x, state)
        return self.head(x), state

    def sample(self, length):
        last, state, written = torch.tensor([[ord("\n")]]), None, []
        for _ in range(length):
            logits, state = self(last, state)
            last = torch.multinomial(logits[:, -1].softmax(dim=-1), 1)
            written.append(last.item())
        return bytes(written)


def main():
    source = Path(sys.argv[1] if len(sys.argv) > 1 else __file__).read_bytes()
    text = torch.tensor([int(byte) for byte in source])

    model = CharRNN(width=16, hidden=64)
    optimizer = torch.optim.Adam(model.parameters(), lr=1e-2)
    for _ in range(20):
        starts = torch.randint(len(text) - STEPS, (BATCH, 1))
        windows = text[starts + torch.arange(STEPS + 1)]
        logits, _ = model(windows[:, :-1])
        loss = F.cross_entropy(logits.transpose(1, 2), windows[:, 1:])
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
    print(f"loss {loss.item():.3f}", model.sample(40))


if __name__ == "__main__":
    main()
