"""Which tensors are the same object."""

import torch

# An in-place method changes every name of the tensor.
first = alias = torch.ones(3)
first.unsqueeze_(0)
x = alias  # shape: [1, 3]
held = [torch.ones(2, 3)]
held[0].t_()
x = held[0]  # shape: [3, 2]

# A view and a clone are other objects.
first = torch.ones(3)
view, clone = first[:], first.clone()
first.unsqueeze_(0)
x = view  # shape: [3]
x = clone  # shape: [3]

# An in-place operator gives the same tensor.
first = alias = torch.ones(3)
first += 1
first.unsqueeze_(0)
x = alias  # shape: [1, 3]

# So does an in-place method.
first = torch.ones(3)
first.mul_(2).unsqueeze_(1)
x = first  # shape: [3, 1]

# A plain operator does not.
first = alias = torch.ones(3)
first = first + 1
first.unsqueeze_(0)
x = alias  # shape: [3]


# A callee changes its caller's tensor.
def add_batch(image):
    image.unsqueeze_(0)


first = torch.ones(3, 4)
add_batch(first)
x = first  # shape: [1, 3, 4]
