"""The older home of mixed precision."""

from torch import amp

GradScaler = amp.GradScaler
autocast = amp.autocast
custom_fwd = amp.custom_fwd
custom_bwd = amp.custom_bwd
