# flags: --follow --any-checks -- train 6 --width 7 -b 3
import click
import fire
import torch


@click.group()
def tool():
    pass


@tool.command()
@click.argument("rows", type=int)
@click.option("--width", default=4)
@click.option("--batch-size", "-b", "batch", type=click.IntRange(1), default=1)
@click.option("--depth", default=2)
@click.option("--wide/--narrow", default=False)
def train(rows, width, batch, depth, wide):
    x = torch.zeros(rows, width * (2 if wide else 1), batch, depth)  # shape: [6, 7, 3, 2]


tool(standalone_mode=False)


def fit(rows, width=4, b=1, depth=5):
    y = torch.zeros(rows, width, b, depth)  # shape: [6, 7, 3, 5]


fire.Fire({"train": fit})
