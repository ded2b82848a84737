defaults:
  - rows
  - _self_

width: 12
repeats: ${.width}
