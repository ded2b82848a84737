width: 6
