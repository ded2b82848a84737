"""The base of the user's callbacks. The trainer calls only the hooks that a subclass defines."""

from _rules.partial import Partial


class Callback(Partial): ...
