from collections.abc import Callable
from dataclasses import dataclass

import torch
from jaxtyping import Float
from torch import Tensor, nn

Head = Callable[[Float[Tensor, "b 16"]], Float[Tensor, "b 4"]]


@dataclass
class Agent:
    policy: Head

    def act(self, x: Float[Tensor, "b 16"]):
        scores = self.policy(x)  # shape: [b, 4]
        return scores

    def narrow(self, x: Float[Tensor, "b 8"]):
        return self.policy(x)  # error: refinement-violated

    def misread(self, x: Float[Tensor, "b 16"]):
        return self.policy(x) @ torch.ones(5, 2)  # error: shape-mismatch


@dataclass(frozen=True)
class Frozen:
    policy: Head


def through_others(agent: Agent, frozen: Frozen):
    first = agent.policy(torch.ones(3, 16))  # shape: [3, 4]
    second = frozen.policy(torch.ones(3, 16))  # shape: [3, 4]
    agent.policy(torch.ones(3, 15))  # error: refinement-violated
    return first, second


class Plain:
    policy: Head

    def __init__(self):
        self.policy = nn.Linear(16, 4)

    def swap(self):
        self.policy = nn.Linear(16, 5)  # error: refinement-violated


agent = Agent(nn.Sequential(nn.Linear(16, 8), nn.ReLU(), nn.Linear(8, 4)))
out = agent.act(torch.ones(2, 16))  # shape: [2, 4]
Agent(nn.Linear(16, 5))  # error: refinement-violated
Frozen(nn.Linear(15, 4))  # error: shape-mismatch
