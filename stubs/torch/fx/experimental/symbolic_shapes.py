"""Guards, which in eager code are just their conditions."""

from torch._inert import first_argument

guard_or_false = first_argument
guard_or_true = first_argument
guard_size_oblivious = first_argument
statically_known_true = first_argument
