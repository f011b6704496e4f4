description: Two populations with much gene flow. F_ST is about 0.06.
time_units: generations
defaults:
  epoch: { start_size: 1000 }
demes:
  - name: ancestor
    epochs: [{ end_time: 1000 }]
  - { name: A, ancestors: [ancestor] }
  - { name: B, ancestors: [ancestor] }
migrations:
  - { demes: [A, B], rate: 0.002 }
