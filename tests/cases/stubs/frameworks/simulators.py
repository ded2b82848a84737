# flags: --follow --any-checks
import ale_py
import gymnasium as gym
import numpy as np
import torch
from stable_baselines3.common.atari_wrappers import AtariWrapper, ClipRewardEnv, MaxAndSkipEnv
from stable_baselines3.common.buffers import ReplayBuffer, RolloutBuffer

gym.register_envs(ale_py)
screen = gym.make("BreakoutNoFrameskip-v4").reset()[0]  # shape: [210, 160, 3]  # dtype: uint8
memory = gym.make("ALE/Pong-v5", obs_type="ram").reset()[0]  # shape: [128]
game = ClipRewardEnv(MaxAndSkipEnv(gym.make("PongNoFrameskip-v4"), skip=4))
moves = np.zeros(game.action_space.n)  # shape: [6]
warped = AtariWrapper(gym.make("PongNoFrameskip-v4"), screen_size=42).reset()[0]  # shape: [42, 42, 1]
prepared = gym.wrappers.AtariPreprocessing(gym.make("PongNoFrameskip-v4"), screen_size=(40, 30), scale_obs=True)
small = prepared.reset()[0]  # shape: [30, 40]  # dtype: float32

envs = gym.vector.SyncVectorEnv([lambda: gym.make("Pendulum-v1")] * 2)
replay = ReplayBuffer(100, envs.single_observation_space, envs.single_action_space, "cpu", n_envs=2)
seen, _ = envs.reset()
actions = envs.action_space.sample()
after, rewards, ends, _, _ = envs.step(actions)
replay.add(seen, after, actions, rewards, ends, [{}, {}])
batch = replay.sample(16)
observations = batch.observations  # shape: [16, 3]  # dtype: float32
taken = batch.actions  # shape: [16, 1]
dones = batch.dones  # shape: [16, 1]
replay.add(seen[:, :2], after, actions, rewards, ends, [{}, {}])  # error: shape-mismatch

rollout = RolloutBuffer(5, envs.single_observation_space, envs.single_action_space, "cpu", n_envs=2)
for _ in range(5):
    rollout.add(seen, actions, rewards, ends, torch.zeros(2), torch.zeros(2))
for part in rollout.get(4):
    advantages = part.advantages  # shape: [4] | [2]
