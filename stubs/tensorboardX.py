"""tensorboardX, whose writer is PyTorch's."""

from torch.utils import tensorboard as _tensorboard

SummaryWriter = _tensorboard.SummaryWriter
