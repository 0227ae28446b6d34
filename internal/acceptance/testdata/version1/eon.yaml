# Two optical virtual links. One keeps all of its 400 Gb/s when any fibre is cut, the other half of its 200.
# Leave reach_table out for a built-in one (variant: flex-at, fix-at or fix-rt).
version: 1
problem: eon
params:
  k_paths: 3
  max_splits: 3
  reach_table:
    - {gbps: 100, slots: 1, reach_km: 1000, modulation: QPSK}
    - {gbps: 200, slots: 1, reach_km: 450, modulation: 16QAM}
    - {gbps: 400, slots: 2, reach_km: 300, modulation: 16QAM}
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D}
  links:
    - {from: A, to: B, km: 150, slots: 4}
    - {from: B, to: C, km: 200, slots: 4}
    - {from: A, to: C, km: 280, slots: 4, used_slots: [1]}
    - {from: A, to: D, km: 200, slots: 4}
    - {from: D, to: C, km: 240, slots: 4}
requests:
  - id: slice1
    nodes:
      - {id: a, host: A}
      - {id: b, host: B}
      - {id: c, host: C}
    links:
      - {from: a, to: c, bandwidth: 400, bsr: 100}
      - {from: a, to: b, bandwidth: 200, bsr: 50}
