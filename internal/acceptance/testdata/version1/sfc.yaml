# A firewall and then a video optimiser, between A and D, 99.9 % of the time. No
# single path is that good, so the chain needs backups as well as replicas.
version: 1
problem: sfc
params: {max_replicas: 6}
substrate:
  nodes:
    - {id: A, cpu: 4}
    - {id: B, cpu: 6}
    - {id: C, cpu: 8}
    - {id: D, cpu: 4}
  links:
    - {from: A, to: B, cost: 1, availability: 0.9999}
    - {from: B, to: D, cost: 1, availability: 0.995}
    - {from: A, to: C, cost: 3, availability: 0.998}
    - {from: C, to: D, cost: 2, availability: 0.997}
    - {from: B, to: C, cost: 1, availability: 0.999}
requests:
  - id: video
    from: A
    to: D
    bandwidth: 2
    availability: 0.999
    functions:
      - {id: firewall, cpu: 1, availability: 0.999}
      - {id: optimiser, cpu: 2, availability: 0.95, after: [firewall]}
