sizes: [4, 5]
rate: 1e-3
head:
  width: ${sizes[1]}
