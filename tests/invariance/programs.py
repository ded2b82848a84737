"""Seeded pipelines of tensor functions, many with one mistake. `$name` is a local name, which a variant chooses."""

from __future__ import annotations

import random
import textwrap
from dataclasses import dataclass

IMPORTS = "import numpy as np\nimport torch\nimport torch.nn.functional as F\nfrom torch import nn\n"

# Each takes a tensor of `{before}` features to one of `{after}`. All are called as `NAME(x)`.
STAGES = [
    """
    def {name}($x):
        $w = torch.ones({before}, {after})
        return $x @ $w
    """,
    """
    def {name}($x):
        $w = nn.Linear({before}, {after})
        $y = F.relu($w($x))
        return $y
    """,
    """
    def {name}($x):
        $y = $x.view($x.shape[0], 1, {before})
        $y = nn.Conv1d(1, {after}, {before})($y)
        return $y.flatten(1)
    """,
    """
    def {name}($x):
        if $x.sum() > 0:
            $x = $x + torch.ones({before})
        else:
            $x = $x - torch.ones({before})
        return $x.sum(1, keepdim=True).expand(-1, {after})
    """,
    """
    def {name}($x):
        $w = [nn.Linear({before}, 7), nn.Linear(7, {after})]
        for $y in $w:
            $x = $y($x)
        return $x
    """,
    """
    def {name}($x):
        assert $x.shape[-1] == {before}
        $y = [$x.mean(-1) for $w in range({after})]
        return torch.stack($y, dim=-1)
    """,
    """
    class {name}_layer(nn.Module):
        def __init__(self):
            super().__init__()
            self.norm = nn.LayerNorm({before})
            self.fc = nn.Linear({before}, {after})

        def forward(self, $x):
            $y = self.norm($x)
            return self.fc($y)

    {name} = {name}_layer()
    """,
]
SOURCES = [
    "torch.ones(5, {width})",
    "torch.from_numpy(np.zeros((5, {width}))).float()",
    # A layer refuses these 64-bit floats.
    "torch.from_numpy(np.zeros((5, {width})))",
    'torch.load("batch.pt")',
    'torch.load("batch.pt").view(5, -1)',
]
# Every pipeline starts with a layer, so that each source's fault shows at once.
FIRST_STAGE = STAGES[1]


@dataclass(frozen=True)
class Pipeline:
    seed: int
    # The text that defines each name.
    definitions: dict[str, str]
    # The statements that use them. `charts` is a package that may or may not be installed.
    steps: list[str]
    in_function: bool

    def script(self, *, before: str = "") -> str:
        steps = "\n".join(self.steps)
        if self.in_function:
            steps = f"def main():\n{textwrap.indent(steps, '    ')}\nmain()"
        return f"import charts\n{IMPORTS}{before}{''.join(self.definitions.values())}\n{steps}\n"


def pipeline(seed: int) -> Pipeline:
    chance = random.Random(seed)
    widths = [chance.randrange(2, 40) for _ in range(chance.randint(3, 5))]
    mistaken = chance.randrange(2 * len(widths))
    # Each call of the installed package takes long, so few programs make any.
    draws = 3 if seed % 10 == 0 else 0
    definitions, steps = {}, [f"$data = {chance.choice(SOURCES).format(width=widths[0])}"]
    for at, (before, after) in enumerate(zip(widths, widths[1:])):
        name, stage = f"stage_{at}", chance.choice(STAGES) if at else FIRST_STAGE
        definitions[name] = textwrap.dedent(stage).format(name=name, before=before + (at == mistaken), after=after)
        steps += [f"charts.draw({chance.randrange(100)})" for _ in range(draws)]
        steps.append(f"$data = {name}($data)")
    return Pipeline(seed, definitions, steps, in_function=chance.random() < 0.5)
