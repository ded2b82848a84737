//! The Python that several tests open.

/// `fc` takes 400 features but gets 576.
pub const MISMATCH: &str = r#"import torch
from torch import nn

fc = nn.Linear(400, 10)
x = torch.zeros(32, 16, 6, 6).flatten(1)
label = "größe 😀"; y = fc(x)
"#;

/// The annotation is too weak to prove that `x` fits `fc`.
pub const WEAK: &str = r#"from jaxtyping import Float
from torch import Tensor, nn


class Head(nn.Module):
    def __init__(self):
        super().__init__()
        self.fc = nn.Linear(16, 4)

    def forward(self, größe, 𝑘, x: Float[Tensor, "b features"]):
        label = "größe 😀"; y = self.fc(x)
        return y
"#;

/// Correct, and with no caller.
pub const CONVOLUTION: &str = r#"from torch import nn


class Stem(nn.Module):
    def __init__(self):
        super().__init__()
        self.conv = nn.Conv2d(3, 16, 3, padding=1)
        self.pool = nn.MaxPool2d(2)

    def forward(self, x):
        b, c, h, w = x.shape
        label = "größe 😀"; pooled = self.pool(self.conv(x))
        return pooled
"#;

/// Correct exactly if `sizes.WIDTH` is 8.
pub const DEPENDANT: &str = r#"import torch
from sizes import WIDTH

x = torch.zeros(2, WIDTH)
y = x @ torch.zeros(8, 3)
"#;

/// A file that takes a while to check.
pub fn many_models(count: usize) -> String {
    (0..count).map(|index| CONVOLUTION.replace("Stem", &format!("Stem{index}"))).collect()
}

/// `forward` works on some sizes of image, but not on those that the last line passes.
pub const LENET: &str = r#"import torch
from torch import nn


class Net(nn.Module):
    def __init__(self):
        super().__init__()
        self.features = nn.Sequential(
            nn.Conv2d(3, 16, 3, padding=1),
            nn.ReLU(),
            nn.MaxPool2d(2),
        )
        self.fc = nn.Linear(400, 10)

    def forward(self, images):
        maps = self.features(images)
        flat = maps.flatten(1)
        return self.fc(flat)


scores = Net()(torch.randn(32, 3, 12, 12))
"#;

pub const HEADS: &str = r#"import torch


def split(x, heads):
    b, t, c = x.shape
    parts = x.view(b, t, heads, c // heads)
    return parts.transpose(1, 2)
"#;
