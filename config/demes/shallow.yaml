description: Two populations that parted recently. F_ST is about 0.07.
time_units: generations
defaults:
  epoch: { start_size: 1000 }
demes:
  - name: ancestor
    epochs: [{ end_time: 150 }]
  - { name: A, ancestors: [ancestor] }
  - { name: B, ancestors: [ancestor] }
