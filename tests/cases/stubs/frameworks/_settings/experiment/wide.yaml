# @package _global_
defaults:
  - override /data: wide

batch: 2
