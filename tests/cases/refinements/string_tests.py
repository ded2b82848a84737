"""The same call on the same string gives the same result."""

from typing import Annotated

Word = Annotated[str, lambda v: v.isalnum()]
Link = Annotated[str, lambda v: v.strip().startswith("http")]


def greet(user: Word): ...
def fetch(link: Link): ...


def annotated(name: Annotated[str, lambda v: len(v) > 0 and v.isalnum() and ...]):
    greet(name)


def asserted(name: Annotated[str, lambda v: len(v) > 0 and ...]):
    assert name.isalnum() and name.strip().startswith("http")
    greet(name)
    fetch(name)


def another_test(name: Annotated[str, lambda v: v.isalpha()]):
    greet(name)  # check: name.isalnum()


def another_prefix(name: Annotated[str, lambda v: v.strip().startswith("ftp") and ...]):
    fetch(name)  # check


def another_string(name: Annotated[str, lambda v: v.isalnum() and ...]):
    greet(name + "_")  # check
