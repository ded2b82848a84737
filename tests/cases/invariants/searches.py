# flags: --strict
def look(xs, key, lo, hi):  # invariant: lo: lo >= 0  # invariant: hi: hi < len(xs)
    if lo > hi:
        return None
    mid = (lo + hi) // 2
    if xs[mid] == key:
        return mid
    if xs[mid] < key:
        return look(xs, key, mid + 1, hi)
    return look(xs, key, lo, mid - 1)


def search(xs: list[int], key: int):
    found = look(xs, key, 0, len(xs) - 1)
    if found is not None:
        assert 0 <= found < len(xs)
        return xs[found]
    return None


def lower_bound(xs: list[int], key: int):
    lo, hi = 0, len(xs)
    while lo < hi:
        mid = lo + (hi - lo) // 2
        if xs[mid] < key:
            lo = mid + 1
        else:
            hi = mid
    assert 0 <= lo <= len(xs)
    return lo


def lower_bound_reads_the_end(xs: list[int], key: int):
    lo, hi = 0, len(xs)
    while lo < hi:
        mid = (lo + hi) // 2
        if xs[mid] < key:
            lo = mid + 1
        else:
            hi = mid
    return xs[lo] == key  # error: index-out-of-range


def linear(xs: list[int], key: int):
    i = 0
    while i < len(xs) and xs[i] != key:
        i += 1
    return xs[i] if i < len(xs) else None


def linear_tests_too_late(xs: list[int], key: int):
    if not xs:
        return 0
    i = 0
    while xs[i] != key and i < len(xs):  # error: index-out-of-range
        i += 1
    return i


def position_of_greatest(xs: list[int]):
    if len(xs) == 0:
        return None
    best = 0
    for i in range(1, len(xs)):
        if xs[i] > xs[best]:
            best = i
    return xs[best]


def first_negative(xs: list[int]):
    at = -1
    for i, x in enumerate(xs):
        if x < 0:
            at = i
            break
    if at >= 0:
        return xs[at]
    return 0


def substring(text: list[int], word: list[int]):
    for start in range(len(text) - len(word) + 1):
        matched = 0
        while matched < len(word) and text[start + matched] == word[matched]:
            matched += 1
        if matched == len(word):
            return start
    return -1


def substring_starts_too_far(text: list[int], word: list[int]):
    for start in range(len(text)):
        matched = 0
        while matched < len(word) and text[start + matched] == word[matched]:  # error: index-out-of-range
            matched += 1
        if matched == len(word):
            return start
    return -1


def pair_with_sum(xs: list[int], total: int):
    left, right = 0, len(xs) - 1
    while left < right:
        here = xs[left] + xs[right]
        if here == total:
            return left, right
        if here < total:
            left += 1
        else:
            right -= 1
    return None


def ternary(xs: list[int]):
    lo, hi = 0, len(xs) - 1
    while hi - lo > 2:
        third = (hi - lo) // 3
        if xs[lo + third] < xs[hi - third]:
            lo += third
        else:
            hi -= third
    return lo


def borders(word: list[int]):
    table = [0] * len(word)
    k = 0
    for i in range(1, len(word)):
        while k > 0 and word[i] != word[k]:
            k = table[k - 1]
        if word[i] == word[k]:
            k += 1
        table[i] = k
    return table
