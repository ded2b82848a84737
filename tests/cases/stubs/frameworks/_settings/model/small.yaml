_target_: torch.nn.Linear
in_features: ${data.width}
out_features: 2
