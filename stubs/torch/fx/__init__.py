"""Graph capture. Code is read as it runs eagerly, so nothing is a proxy."""

from torch._inert import first_argument

wrap = first_argument


class Proxy:
    pass
