# flags: --strict
import torch


def grow(steps: int):
    x = torch.zeros(1, 4)
    for _ in range(steps):
        x = torch.cat([x, x])
    return x[0] + torch.ones(4)


def window(steps: int):  # invariant: tokens: tokens.shape[1] <= 8
    tokens = torch.zeros(2, 1)
    for _ in range(steps):
        tokens = torch.cat([tokens, torch.zeros(2, 1)], dim=1)
        if tokens.shape[1] > 8:
            tokens = tokens[:, 1:]
    assert tokens.shape[1] <= 8


def window_keeps_too_much(steps: int):
    tokens = torch.zeros(2, 1)
    for _ in range(steps):
        if tokens.shape[1] > 8:
            tokens = tokens[:, 1:]
        tokens = torch.cat([tokens, torch.zeros(2, 1)], dim=1)
    assert tokens.shape[1] <= 8  # error: assertion-fails


def widen(levels: int):
    x, width = torch.zeros(3, 2), 2
    for _ in range(levels):
        x, width = torch.cat([x, x], dim=1), 2 * width
    return x @ torch.zeros(width, 5)


def widen_counts_wrongly(levels: int):
    x, width = torch.zeros(3, 2), 2
    for _ in range(levels):
        x, width = torch.cat([x, x], dim=1), width + 2
    return x @ torch.zeros(width, 5)  # error: shape-mismatch "widen_counts_wrongly(2)"


def doubled(x, depth):
    return x if depth <= 0 else doubled(torch.cat([x, x]), depth - 1)


def stays_even(depth: int):
    return doubled(torch.zeros(2), depth).view(2, -1)


def in_step(n: int):
    a, b = torch.zeros(1), torch.zeros(1)
    while len(a) < n:
        a, b = torch.cat([a, b]), torch.cat([b, b])
    return a @ b
