"""Environments for reinforcement learning. The standard ones keep no state: each step gives a sample of a space."""

from torch._inert import nothing

from . import envs, spaces, utils, vector, wrappers
from .core import ActionWrapper, Env, ObservationWrapper, RewardWrapper, Wrapper
from .envs.registration import make, make_vec, register, registry
from .spaces import Space

register_envs = nothing
