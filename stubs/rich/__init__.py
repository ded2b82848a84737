"""Output for terminals, which is not followed. Progress bars pass their iterable through."""

from torch._inert import nothing

print = print_json = inspect = nothing
