import gymnasium as gym


class Maze(gym.Env):
    def __init__(self, side=5):
        self.observation_space = gym.spaces.Box(0, 1, (side, side))
        self.action_space = gym.spaces.Discrete(4)

    def reset(self, seed=None, options=None):
        return self.observation_space.sample(), {}
