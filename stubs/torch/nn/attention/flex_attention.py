"""Attention with programmable scores."""

from typing import Any

from tenon import tensor, unknown

from torch import Tensor

from ..functional import scaled_dot_product_attention


class BlockMask:
    pass


def flex_attention(
    query: Tensor,
    key: Tensor,
    value: Tensor,
    score_mod: Any = None,
    block_mask: Any = None,
    scale: Any = None,
    enable_gqa: bool = False,
    return_lse: bool = False,
    kernel_options: Any = None,
    *,
    return_aux: Any = None,
) -> Any:
    output = scaled_dot_product_attention(query, key, value, enable_gqa=enable_gqa)
    if return_aux is not None:
        return output, unknown()
    return (output, tensor(output.shape[:-1])) if return_lse else output
