# flags: --strict
def bubble(xs: list[int]):
    for done in range(len(xs)):
        for j in range(len(xs) - done - 1):
            if xs[j] > xs[j + 1]:
                xs[j], xs[j + 1] = xs[j + 1], xs[j]


def bubble_goes_too_far(xs: list[int]):
    for done in range(len(xs)):
        for j in range(len(xs) - done):
            if xs[j] > xs[j + 1]:  # error: index-out-of-range
                xs[j], xs[j + 1] = xs[j + 1], xs[j]


def insertion(xs: list[int]):
    for i in range(1, len(xs)):
        x, j = xs[i], i - 1
        while j >= 0 and xs[j] > x:
            xs[j + 1] = xs[j]
            j -= 1
        xs[j + 1] = x


def selection(xs: list[int]):
    for i in range(len(xs)):
        least = i
        for j in range(i + 1, len(xs)):
            if xs[j] < xs[least]:
                least = j
        xs[i], xs[least] = xs[least], xs[i]


def partition(xs, lo, hi):
    pivot, i = xs[hi], lo
    for j in range(lo, hi):
        if xs[j] < pivot:
            xs[i], xs[j] = xs[j], xs[i]
            i += 1
    xs[i], xs[hi] = xs[hi], xs[i]
    return i


def quick(xs, lo, hi):
    if lo < hi:
        middle = partition(xs, lo, hi)
        quick(xs, lo, middle - 1)
        quick(xs, middle + 1, hi)


def quicksort(xs: list[int]):
    quick(xs, 0, len(xs) - 1)


def merge(a, b):
    merged, i, j = [], 0, 0
    while i < len(a) and j < len(b):
        if a[i] <= b[j]:
            merged.append(a[i])
            i += 1
        else:
            merged.append(b[j])
            j += 1
    return merged + a[i:] + b[j:]


def merge_sort(xs):  # invariant: result: len(result) == len(xs)
    if len(xs) <= 1:
        return xs
    half = len(xs) // 2
    return merge(merge_sort(xs[:half]), merge_sort(xs[half:]))


def median(xs: list[int]):
    ordered = merge_sort(xs)
    assert len(ordered) == len(xs)
    return ordered[len(xs) // 2] if xs else None


def sift(heap, root, end):
    while 2 * root + 1 < end:
        child = 2 * root + 1
        if child + 1 < end and heap[child] < heap[child + 1]:
            child += 1
        if heap[root] >= heap[child]:
            return
        heap[root], heap[child] = heap[child], heap[root]
        root = child


def heapsort(xs: list[int]):
    for start in reversed(range(len(xs) // 2)):
        sift(xs, start, len(xs))
    for end in range(len(xs) - 1, 0, -1):
        xs[0], xs[end] = xs[end], xs[0]
        sift(xs, 0, end)


def sift_forgets_the_last_child(heap: list[int]):
    root = 0
    while 2 * root + 1 < len(heap):
        child = 2 * root + 1
        if heap[child] < heap[child + 1]:  # error: index-out-of-range
            child += 1
        root = child


def reverse(xs: list[int]):
    i, j = 0, len(xs) - 1
    while i < j:
        xs[i], xs[j] = xs[j], xs[i]
        i, j = i + 1, j - 1


def three_colours(xs: list[int]):
    low, middle, high = 0, 0, len(xs) - 1
    while middle <= high:
        if xs[middle] == 0:
            xs[low], xs[middle] = xs[middle], xs[low]
            low, middle = low + 1, middle + 1
        elif xs[middle] == 1:
            middle += 1
        else:
            xs[middle], xs[high] = xs[high], xs[middle]
            high -= 1


def histogram(xs: list[int], bins: int):
    counts = [0] * bins
    if bins > 0:
        for x in xs:
            counts[x % bins] += 1
    return counts


def histogram_trusts_the_data(xs: list[int]):
    counts = [0] * 10
    for x in xs:
        if 0 <= x <= 10:
            counts[x] += 1  # error: index-out-of-range
    return counts
