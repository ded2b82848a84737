# @package _global_
network:
  _target_: torch.nn.Sequential
  _args_:
    - _target_: torch.nn.Conv2d
      in_channels: 3
      out_channels: ${batch}
      kernel_size: [3, 5]
    - _target_: torch.nn.Flatten
