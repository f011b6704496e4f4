description: Two populations with little gene flow. F_ST is about 0.3.
time_units: generations
defaults:
  epoch: { start_size: 1000 }
demes:
  - name: ancestor
    epochs: [{ end_time: 2000 }]
  - { name: A, ancestors: [ancestor] }
  - { name: B, ancestors: [ancestor] }
migrations:
  - { demes: [A, B], rate: 0.0002 }
