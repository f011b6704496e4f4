description: In each of three places a stream was settled from the sea, and still gets migrants.
time_units: generations
demes:
  - name: ancestor
    epochs: [{ start_size: 1000, end_time: 300 }]
  - { name: sea1, ancestors: [ancestor], epochs: [{ start_size: 600 }] }
  - { name: sea2, ancestors: [ancestor], epochs: [{ start_size: 600 }] }
  - { name: sea3, ancestors: [ancestor], epochs: [{ start_size: 600 }] }
  - { name: stream1, ancestors: [sea1], start_time: 120, epochs: [{ start_size: 300 }] }
  - { name: stream2, ancestors: [sea2], start_time: 120, epochs: [{ start_size: 300 }] }
  - { name: stream3, ancestors: [sea3], start_time: 120, epochs: [{ start_size: 300 }] }
migrations:
  - { demes: [sea1, sea2, sea3], rate: 0.001 }
  - { demes: [sea1, stream1], rate: 0.005 }
  - { demes: [sea2, stream2], rate: 0.005 }
  - { demes: [sea3, stream3], rate: 0.005 }
