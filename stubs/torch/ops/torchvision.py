"""The kernels behind `torchvision.ops`."""

from typing import Any

from _rules.axes import require_rank
from tenon import assume, fresh, require, tensor

from torch import Tensor, int32, int64


def nms(dets: Tensor, scores: Tensor, iou_threshold: Any) -> Tensor:
    require_rank(dets, 2)
    count = dets.shape[0]
    require(dets.shape[1] == 4, "takes boxes of 4 numbers, but {} has shape {}", dets, dets.shape)
    require(scores.shape == (count,), "takes {} scores, but {} has shape {}", count, scores, scores.shape)
    kept = fresh("kept")
    assume(kept <= count)
    return tensor((kept,), int64)


qnms = nms


def roi_align(input: Tensor, rois: Tensor, spatial_scale: Any, height: int, width: int, *_: Any) -> Tensor:
    require_rank(input, 4)
    require_rank(rois, 2)
    require(rois.shape[1] == 5, "takes regions of 5 numbers, but {} has shape {}", rois, rois.shape)
    return tensor((rois.shape[0], input.shape[1], height, width), input.dtype)


def roi_pool(*arguments: Any) -> tuple[Tensor, Tensor]:
    pooled = roi_align(*arguments)
    return pooled, tensor(pooled.shape, int32)


def deform_conv2d(input: Tensor, weight: Tensor, offset: Tensor, *_: Any) -> Tensor:
    """There is an offset for each place in the result."""
    require_rank(input, 4)
    require_rank(offset, 4)
    return tensor((input.shape[0], weight.shape[0], *offset.shape[2:]), input.dtype)
