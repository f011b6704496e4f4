description: Two populations that parted long ago. F_ST is about 0.4.
time_units: generations
defaults:
  epoch: { start_size: 1000 }
demes:
  - name: ancestor
    epochs: [{ end_time: 1000 }]
  - { name: A, ancestors: [ancestor] }
  - { name: B, ancestors: [ancestor] }
