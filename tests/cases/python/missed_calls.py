"""A call that was not followed may have run any function within sight."""

import elsewhere
import torch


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


def setting_of_unknown_name(run, name):
    class Box:
        size = 8

    box = Box()
    box.size = 7

    def change():
        setattr(box, name, 9)

    run(change)
    x = torch.ones(box.size, 2)  # shape: [?, 2]
    return x


def nested_closure(run):
    width = 2

    def outer():
        def inner():
            nonlocal width
            width = 9

        inner()

    run(outer)
    x = torch.ones(width, 2)  # shape: [?, 2]
    return x


def method_of_unknown_name(action):
    layer = torch.nn.Linear(3, 4).cuda()
    getattr(layer, action)()
    return layer(torch.ones(3))
