# flags: --strict
def total(n):
    return 0 if n <= 0 else n + total(n - 1)


def total_is_large(n: int):
    assert total(n) >= n


def total_is_not_larger(n: int):
    assert total(n) > n  # error: assertion-fails


def multiply(a, b):
    return 0 if a <= 0 or b <= 0 else a + multiply(a, b - 1)


def square_is_large(n: int):
    assert multiply(n, n) >= n


def ninety_one(n):
    return n - 10 if n > 100 else ninety_one(ninety_one(n + 11))


def always_ninety_one(n: int):
    if n <= 101:
        assert ninety_one(n) == 91


def not_always_ninety_one(n: int):
    if n <= 102:
        assert ninety_one(n) == 91  # error: assertion-fails "not_always_ninety_one(102)"


def ackermann(m, n):
    if m == 0:
        return n + 1
    if n == 0:
        return ackermann(m - 1, 1)
    return ackermann(m - 1, ackermann(m, n - 1))


def ackermann_grows(m: int, n: int):
    if m >= 0 and n >= 0:
        assert ackermann(m, n) > n


def fibonacci(n):
    return 1 if n < 2 else fibonacci(n - 1) + fibonacci(n - 2)


def share(n: int):
    return 100 // fibonacci(n)


def factorial(n):
    return 1 if n <= 0 else n * factorial(n - 1)


def choose(n: int, k: int):
    return factorial(n) // (factorial(k) * factorial(n - k))


def is_even(n):
    return True if n == 0 else is_odd(n - 1)


def is_odd(n):
    return False if n == 0 else is_even(n - 1)


def doubles_are_even(n: int):
    if n >= 0:
        assert is_even(2 * n)


def divisor(a, b):
    while b != 0:
        a, b = b, a % b
    return a


def reduced(a: int, b: int):
    if a > 0 and b >= 0:
        return a // divisor(a, b)
    return 0


def reduced_zeros(a: int, b: int):
    return a // divisor(a, b)  # error: division-by-zero "reduced_zeros(0, 0)"


def count_twice(n: int):
    i = j = 0
    while i < n:
        i, j = i + 1, j + 2
    assert j == 2 * i
    assert n < 0 or j == 2 * n


def triangle(n: int):
    if n >= 0:
        s = 0
        for i in range(n + 1):
            s += i
        assert 2 * s == n * (n + 1)


def product(a: int, b: int):
    if b >= 0:
        p = i = 0
        while i < b:
            p, i = p + a, i + 1
        assert p == a * b


def long_division(a: int, b: int):
    if a >= 0 and b > 0:
        q, r = 0, a
        while r >= b:
            q, r = q + 1, r - b
        assert 0 <= r < b
        assert q * b + r == a


def fails_late(n: int):
    i = 0
    while i < n:
        assert i != 57  # error: assertion-fails "fails_late(58)"
        i += 1


def never_negative(n: int):
    x = 0
    while x < n:
        x = x + 3 if x % 2 else x + 1
        if x < 0:
            assert False


def mean_of_positives(xs: list[int]):
    count = s = 0
    for x in xs:
        if x > 0:
            count, s = count + 1, s + x
    return s // count if s > 0 else 0


def mean_of_none(xs: list[int]):
    count = s = 0
    for x in xs:
        if x > 0:
            count, s = count + 1, s + x
    return s // count if xs else 0  # error: division-by-zero


def collatz(n: int):
    steps = 0
    while n > 1:
        n = n // 2 if n % 2 == 0 else 3 * n + 1
        steps += 1
    assert steps < 100000  # check: steps <= 99999
