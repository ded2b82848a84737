shared: &shared
  depth: 2
model:
  <<: *shared
  hidden: 64
  head_in: 32
  widths: [3, 5]
camera:
  side: 12
rate: 1e-3
same: *shared
