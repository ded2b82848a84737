"""Lists and dicts, with known and unknown lengths."""

import torch

sizes = [2]
sizes.append(3)
sizes += [4]
a = torch.zeros(sizes[::-1])  # shape: [4, 3, 2]

table = {"rows": 2, **dict(columns=5)}
table.setdefault("rows", 9)
b = torch.zeros(*table.values())  # shape: [2, 5]

c = torch.stack([torch.zeros(3) * i for i in range(7) if i % 2])  # shape: [3, 3]
d = torch.zeros(len({"a": 1, "b": 2}.keys() | ["b", "c"]))  # shape: [3]

# Keys that are not known may turn out to be equal.
labels = torch.zeros(3).long().tolist()
e = torch.zeros(len({label: 1 for label in labels}))  # shape: [?]


def diagonals(n: int):
    """A change to one of many lists is not lost."""
    groups = [[] for _ in range(n)]
    for i in range(n):
        groups[i].append(i)
    first = torch.zeros(len(groups[0]))  # shape: [?]
    return first


pieces = torch.zeros(2, 12).chunk(2, dim=-1)
q, k, v = map(lambda piece: piece.t(), pieces)  # error: shape-mismatch "unpacks 3 values"

pairs = [(f"key_{at % 20}", at) for at in range(30)]
long_table = dict(pairs)
long_table.update({f"key_{at}": 100 + at for at in range(19, 40)})
merged = torch.zeros(len(long_table), long_table["key_3"], long_table["key_19"])  # shape: [40, 23, 119]


# Tuples are ordered by their first items that differ.
pairs = sorted({"b": torch.ones(3), "a": torch.ones(4)}.items())
x = pairs[0][1]  # shape: [4]

# `zip` reads a list as the loop runs, so it sees what earlier passes stored.
sizes = [1, 2, 3]
for at, (size, _) in enumerate(zip(sizes, "ab")):
    sizes[at + 1] += size
x = torch.zeros(sizes[2], 2)  # shape: [?, 2]
