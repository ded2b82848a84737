- id: tenon
  name: tenon
  description: Check tensor shapes and refinement types.
  entry: tenon check --force-exclude
  language: python
  types_or: [python, jupyter]
  # Tenon uses every core itself, and reads shared imports once.
  require_serial: true
