"""Branches, loops and the order of evaluation."""

import torch

# A loop's `else` runs unless `break` left it.
for width in (8, 12, 16):
    if width % 3 == 0:
        break
else:
    width = 1
x = torch.zeros(width)  # shape: [12]
for width in (8, 16):
    if width % 3 == 0:
        break
else:
    width = 1
x = torch.zeros(width)  # shape: [1]

# `continue` skips the rest of one pass, and `break` leaves only the inner loop.
total = 0
for row in range(4):
    if row == 1:
        continue
    for column in range(4):
        if column > row:
            break
        total += 1
x = torch.zeros(total)  # shape: [8]
x = torch.zeros(row, column)  # shape: [3, 3]

# `while`, with `continue` and `else`.
side, halvings = 96, 0
while side % 2 == 0:
    side //= 2
    if side > 20:
        continue
    halvings += 1
else:
    side += 1
x = torch.zeros(side)  # shape: [4]
x = torch.zeros(halvings)  # shape: [3]

# A `break` in an inner loop's `else` leaves the outer loop.
for outer in range(5):
    for inner in range(3):
        if inner == outer:
            break
    else:
        break
x = torch.zeros(outer, inner)  # shape: [3, 2]

# A loop with no pass leaves its target alone, and assigning the target does not steer the loop.
index = 7
for index in ():
    pass
x = torch.zeros(index)  # shape: [7]
passes = 0
for index in range(3):
    index += 10
    passes += 1
x = torch.zeros(index, passes)  # shape: [12, 3]

# The bounds of a range are read once.
count = 3
for _ in range(count):
    count += 1
x = torch.zeros(count)  # shape: [6]

# `and` and `or` give one of their operands.
x = torch.zeros(0 or 5, 2 and 3)  # shape: [5, 3]
x = torch.zeros(None or [] or 4)  # shape: [4]
x = torch.zeros(len("" and "abc"))  # shape: [0]
x = torch.zeros(True + True, (3 > 2) * 6)  # shape: [2, 6]

# What is skipped is not evaluated, and the middle of a chain is evaluated once.
calls = []


def noted(value):
    calls.append(value)
    return value


noted(0) and noted(1)
x = torch.zeros(len(calls))  # shape: [1]
noted(1) < noted(2) < noted(0) < noted(9)
x = torch.zeros(len(calls))  # shape: [4]
noted(4) if noted(1) else noted(5)
x = torch.zeros(calls[-2:])  # shape: [1, 4]

# The right side is evaluated first, and then the targets from left to right.
rows, columns = 2, 5
rows, columns = columns, rows + columns
x = torch.zeros(rows, columns)  # shape: [5, 7]
sizes, at = [1, 1, 1], 0
at, sizes[at] = 2, 9
x = torch.zeros(sizes)  # shape: [1, 1, 9]
first = second = [3]
first.append(4)
x = torch.zeros(second)  # shape: [3, 4]

# An augmented assignment reads its target before the right side.
level = 1


def deepen():
    global level
    level += 10
    return 2


level += deepen()
x = torch.zeros(level)  # shape: [3]

# `:=` binds in the enclosing scope, but a comprehension's target does not.
size = 9
doubled = [(last := size * 2) for size in (1, 2, 3)]
x = torch.zeros(size)  # shape: [9]
x = torch.zeros(last)  # shape: [6]
x = torch.zeros([a * b for a in (1, 2) for b in range(a, 4) if b != 2])  # shape: [1, 3, 6]

# Unpacking.
head, *middle, (left, right) = 1, 2, 3, (4, 5)
x = torch.zeros(head, *middle, right)  # shape: [1, 2, 3, 5]
*nothing, only = [6]
x = torch.zeros(len(nothing), only)  # shape: [0, 6]

# Division rounds down, and `round` to the even number.
x = torch.zeros(-(-7 // 2), -7 % 4)  # shape: [4, 1]
x = torch.zeros(round(2.5), round(3.5), int(2.9))  # shape: [2, 4, 2]
x = torch.zeros(divmod(17, 5))  # shape: [3, 2]
x = torch.zeros(2**3**0, -(2**2) + 5, 1 << 3, 13 & 6, 5 ^ 1)  # shape: [2, 1, 8, 4, 4]


# A mistake after a jump is still found.
def mistaken_after_continue():
    for width in (3, 4):
        if width == 3:
            continue
        torch.ones(2, width) @ torch.ones(3, 5)  # error: shape-mismatch
