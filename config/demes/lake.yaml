description: A lake was settled from the coast by a few, who have since multiplied.
time_units: generations
demes:
  - name: coast
    epochs: [{ start_size: 1000 }]
  - name: lake
    ancestors: [coast]
    start_time: 150
    epochs: [{ start_size: 200, end_size: 1000 }]
migrations:
  - { source: coast, dest: lake, rate: 0.002 }
