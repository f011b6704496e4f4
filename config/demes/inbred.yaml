description: >
  A crop that selfs, on a deep tree, loosely after the varietal groups of rice. Two groups are
  of mixed descent.
time_units: generations
defaults:
  epoch: { start_size: 1500, selfing_rate: 0.95 }
demes:
  - name: wild
    epochs: [{ start_size: 6000, end_time: 1800 }]
  - { name: south, ancestors: [wild], epochs: [{ end_time: 750 }] }
  - { name: north, ancestors: [wild], epochs: [{ start_size: 900, end_time: 600 }] }
  - { name: south1, ancestors: [south] }
  - { name: south2, ancestors: [south] }
  - { name: north1, ancestors: [north] }
  - { name: north2, ancestors: [north], epochs: [{ start_size: 900 }] }
  - name: mixed1
    ancestors: [north1, south2]
    proportions: [0.7, 0.3]
    start_time: 110
    epochs: [{ start_size: 450 }]
  - name: mixed2
    ancestors: [north1, north2]
    proportions: [0.5, 0.5]
    start_time: 110
migrations:
  - { demes: [south1, south2], rate: 0.0002 }
  - { demes: [north1, north2, mixed2], rate: 0.0002 }
  - { demes: [south1, north1], rate: 0.00005 }
