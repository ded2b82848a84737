"""Lists, sets and dicts as they change, and who sees the change."""

import bisect
import collections
import heapq

import torch

# A loop sees what is appended meanwhile.
queue = [8]
for side in queue:
    if side > 2:
        queue.append(side // 2)
x = torch.zeros(queue)  # shape: [8, 4, 2]

# It skips an item after a removal.
sizes = [1, 2, 3, 4]
for size in sizes:
    sizes.remove(size)
x = torch.zeros(sizes)  # shape: [2, 4]

# It sees a store ahead of it.
sizes = [1, 2, 3]
for at, size in enumerate(sizes):
    if at < 2:
        sizes[at + 1] += size
x = torch.zeros(sizes)  # shape: [1, 3, 6]

# A loop over a copy sees none of that.
sizes = [1, 2, 3, 4]
for size in sizes[:]:
    if size % 2:
        sizes.remove(size)
x = torch.zeros(sizes)  # shape: [2, 4]

# `*` repeats the same object.
grid = [[2]] * 2
grid[0].append(3)
x = torch.zeros(grid[1])  # shape: [2, 3]
grid = [[2] for _ in range(2)]
grid[0].append(3)
x = torch.zeros(grid[1])  # shape: [2]

# `+=` and `*=` change a list, but make a new tuple.
sizes = alias = [2]
sizes += (3,)
sizes *= 2
x = torch.zeros(alias)  # shape: [2, 3, 2, 3]
shape = alias = (2,)
shape += (3,)
x = torch.zeros(alias)  # shape: [2]

# Slices.
sizes = [1, 2, 3, 4, 5]
x = torch.zeros(sizes[::-2])  # shape: [5, 3, 1]
x = torch.zeros(sizes[-9:2] + sizes[4:99])  # shape: [1, 2, 5]
sizes[1:3] = [7]
x = torch.zeros(sizes)  # shape: [1, 7, 4, 5]
del sizes[:2]
x = torch.zeros(sizes)  # shape: [4, 5]

# The methods of lists.
sizes = [3, 1]
sizes.insert(-1, 4)
sizes.insert(99, 2)
x = torch.zeros(sizes)  # shape: [3, 4, 1, 2]
x = torch.zeros(sizes.pop(1), sizes.index(2), sizes.count(1))  # shape: [4, 2, 1]
sizes.sort(reverse=True)
x = torch.zeros(sizes)  # shape: [3, 2, 1]

# Sorting keeps equal items in order, and `max` takes the first.
pairs = [(2, 5), (1, 6), (2, 7)]
x = torch.zeros([size for _, size in sorted(pairs, key=lambda pair: pair[0], reverse=True)])  # shape: [5, 7, 6]
x = torch.zeros(max(pairs, key=lambda pair: pair[0]))  # shape: [2, 5]
x = torch.zeros(max(pairs))  # shape: [2, 7]

# A dict keeps the order in which keys first came.
sizes = {"a": 1, "b": 2, "c": 3}
sizes["a"] = 4
x = torch.zeros(list(sizes.values()))  # shape: [4, 2, 3]
sizes["b"] = sizes.pop("b")
x = torch.zeros(list(sizes.values()))  # shape: [4, 3, 2]
x = torch.zeros(list({**sizes, "c": 9, "d": 5}.values()))  # shape: [4, 9, 2, 5]
x = torch.zeros(sizes.setdefault("a", 7), sizes.setdefault("e", 7), sizes.get("f", 8))  # shape: [4, 7, 8]

# `popitem` takes the last.
sizes = {"a": 1, "b": 2}
x = torch.zeros(sizes.popitem()[1], len(sizes))  # shape: [2, 1]

# Equal numbers are one key.
x = torch.zeros(len({1: 0, 1.0: 0, True: 0}), len({0, False, 2}))  # shape: [1, 2]

# Sets.
sizes = alias = {2, 3}
sizes |= {3, 4}
sizes.discard(9)
x = torch.zeros(sorted(alias))  # shape: [2, 3, 4]
x = torch.zeros(sorted(sizes - {3}), dtype=torch.int64)  # shape: [2, 4]
x = torch.zeros(len(sizes & {4, 5}), 1 + ({2} <= sizes))  # shape: [1, 2]

# The updates of sets.
sizes = {1, 2, 3, 4}
sizes.intersection_update([2, 3, 4, 5])
sizes.difference_update([3])
x = torch.zeros(sorted(sizes))  # shape: [2, 4]

# A set's order is not that of its text: this runs.
torch.ones(tuple({3, 2})) @ torch.ones(3, 5)

# collections.
groups = collections.defaultdict(list)
groups["a"].append(4)
groups["b"]
x = torch.zeros(len(groups), *groups["a"])  # shape: [2, 4]
recent = collections.deque([1, 2], maxlen=3)
recent.extend([3, 4])
recent.rotate(1)
x = torch.zeros(list(recent))  # shape: [4, 2, 3]
counts = collections.Counter("banana") - collections.Counter("ab")
x = torch.zeros(counts["a"], counts["b"], len(counts))  # shape: [2, 0, 2]
layers = collections.ChainMap({"width": 4}, {"width": 2, "depth": 3})
x = torch.zeros(layers["width"], layers["depth"], layers.parents["width"])  # shape: [4, 3, 2]

# Heaps and sorted lists.
heap = [5, 2, 8]
heapq.heapify(heap)
heapq.heappush(heap, 3)
x = torch.zeros(heapq.heappop(heap), heapq.heappop(heap))  # shape: [2, 3]
buckets = [16, 32, 64]
x = torch.zeros(buckets[bisect.bisect_left(buckets, 20)])  # shape: [32]

# Ranges.
x = torch.zeros(len(range(10, 0, -3)), range(2, 20, 4)[-1])  # shape: [4, 18]
x = torch.zeros(list(reversed(range(1, 8, 3))))  # shape: [7, 4, 1]
