"""Gymnasium's forerunner. Its classes are Gymnasium's, and the installed version settles what a step gives."""

from gymnasium import ActionWrapper, Env, ObservationWrapper, RewardWrapper, Space, Wrapper

from . import envs, spaces, utils, vector, wrappers
from .envs.registration import make, register
