# flags: --follow --any-checks
import gymnasium as gym
import numpy as np
import torch
from gymnasium import spaces
from torch import nn

env = gym.make("CartPole-v1", render_mode=None)
seen, info = env.reset(seed=0)  # shape: [4]  # dtype: float32
policy = nn.Linear(env.observation_space.shape[0], env.action_space.n)
for _ in range(3):
    scores = policy(torch.from_numpy(seen))  # shape: [2]
    seen, reward, ended, cut, info = env.step(scores.argmax().item())  # shape: [4]
scores.argmax(dim=1)  # error: index-out-of-range
torch.FloatTensor(env.reset())  # error: shape-mismatch "and a dict"
env.step(np.zeros(1, np.int64))  # error: shape-mismatch "takes an action of shape []"

swing = gym.make("Pendulum-v1", g=9.8)
torque = swing.action_space.sample()  # shape: [1]  # dtype: float32
bound = swing.action_space.high  # shape: [1]
nn.Linear(4, 1)(torch.tensor(swing.reset()[0]))  # error: shape-mismatch
lake = gym.make("FrozenLake-v1", map_name="8x8", is_slippery=False)
table = np.zeros((lake.observation_space.n, lake.action_space.n))  # shape: [64, 4]
row = table[lake.reset()[0]]  # shape: [4]

# Spaces
scalar = spaces.Box(0.0, 1.0).sample()  # shape: [1]
grid = spaces.Box(np.zeros((2, 3)), np.ones((2, 3)), dtype=np.float64).sample()  # shape: [2, 3]  # dtype: float64
dials = spaces.MultiDiscrete([3, 4, 5]).sample()  # shape: [3]  # dtype: int64
bits = spaces.MultiBinary([2, 5]).sample()  # shape: [2, 5]  # dtype: int8
mixed = spaces.Dict({"where": spaces.Box(0, 1, (2, 3)), "what": spaces.Discrete(4)})
where = mixed.sample()["where"]  # shape: [2, 3]
flat = spaces.flatten(mixed, mixed.sample())  # shape: [10]  # dtype: float64
hot = np.zeros(spaces.flatdim(spaces.Tuple([spaces.MultiDiscrete([3, 4]), spaces.Discrete(2)])))  # shape: [9]


# Vectors
def make():
    return gym.wrappers.NormalizeObservation(gym.wrappers.RecordEpisodeStatistics(gym.make("Acrobot-v1")))


envs = gym.vector.SyncVectorEnv([make for _ in range(5)])
many, _ = envs.reset()  # shape: [5, 6]  # dtype: float32
actions = envs.action_space.sample()  # shape: [5]
outcome = envs.step(actions)
rewards = outcome[1]  # shape: [5]  # dtype: float64
ends = outcome[2]  # shape: [5]  # dtype: bool
envs.step(actions[:4])  # error: shape-mismatch "each of 5 environments"
cars = gym.wrappers.vector.RecordEpisodeStatistics(gym.make_vec("MountainCarContinuous-v0", num_envs=3))
pushes = cars.action_space.sample()  # shape: [3, 1]
places = cars.reset()[0]  # shape: [3, 2]


# The project's own
class Camera(gym.Env):
    def __init__(self, rows=24, columns=32):
        self.observation_space = spaces.Box(0, 255, (rows, columns, 3), np.uint8)
        self.action_space = spaces.Discrete(2)

    def reset(self, seed=None, options=None):
        super().reset(seed=seed)
        return self.observation_space.sample(), {}

    def step(self, action):
        return self.observation_space.sample(), 0.0, False, False, {}


class ChannelsFirst(gym.ObservationWrapper):
    def observation(self, observation):
        return observation.transpose(2, 0, 1)


gym.register("Camera-v0", entry_point=Camera, kwargs={"rows": 20})
gym.register(id="Maze-v0", entry_point="_maze.env:Maze")
view = gym.make("Camera-v0").reset()[0]  # shape: [20, 32, 3]  # dtype: uint8
cells = gym.make("Maze-v0", side=7).reset()[0]  # shape: [7, 7]
camera = ChannelsFirst(gym.make("Camera-v0", columns=10))
first = camera.reset()[0]  # shape: [3, 20, 10]
second = camera.step(0)[0]  # shape: [3, 20, 10]

try:
    from nowhere import watch
except ImportError:
    watch = id
watch(camera)
after = camera.observation_space.sample()  # shape: [20, 10, 3]

gray = gym.wrappers.GrayscaleObservation(gym.wrappers.ResizeObservation(Camera(), (8, 6)))
frames = gym.wrappers.FrameStackObservation(gray, 4)
stack = frames.reset()[0]  # shape: [4, 8, 6]  # dtype: uint8
line = gym.wrappers.FlattenObservation(frames).step(0)[0]  # shape: [192]
halved = gym.wrappers.TransformObservation(Camera(), lambda seen: seen[::2], None).reset()[0]  # shape: [12, 32, 3]
