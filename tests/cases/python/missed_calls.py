"""A call that was not followed may have run any function within sight."""

import elsewhere


def a_class_is_handed_over():
    calls = 0

    class Counting(elsewhere.Model):
        def fit(self):
            nonlocal calls
            calls += 1

    elsewhere.install(Counting)
    assert calls > 0


def what_no_method_assigns_is_kept():
    class Config:
        def __init__(self):
            self.width, self.heads, self.calls = 10, 4, 0

        def count(self):
            self.calls += 1

    config = Config()
    elsewhere.run()
    assert config.calls == 1
    assert config.width % config.heads == 0  # error: assertion-fails


def with_no_missed_call_a_counter_is_known():
    calls = 0

    def count():
        nonlocal calls
        calls += 1

    count()
    assert calls == 2  # error: assertion-fails
