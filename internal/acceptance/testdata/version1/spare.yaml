# A triangle of virtual nodes. When a substrate link fails, the virtual link on it moves
# to a backup path through the other two, which hold spare bandwidth for it.
version: 1
problem: spare
params: {failures: 1}
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D}
  links:
    - {from: A, to: B, bandwidth: 100, cost: 1}
    - {from: B, to: C, bandwidth: 100, cost: 2}
    - {from: C, to: D, bandwidth: 100, cost: 1}
    - {from: D, to: A, bandwidth: 100, cost: 3}
requests:
  - id: vn1
    nodes:
      - {id: a, candidates: [A]}
      - {id: b, candidates: [B]}
      - {id: c, candidates: [C, D]}
    links:
      - {from: a, to: b, bandwidth: 10}
      - {from: b, to: c, bandwidth: 8}
      - {from: c, to: a, bandwidth: 5}
