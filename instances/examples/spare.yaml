# A square of virtual nodes with one diagonal. When a substrate link fails, each virtual
# link on it moves to a backup path through the others, which hold spare bandwidth for it.
version: 1
problem: spare
params: {failures: 1}
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D}
    - {id: E}
  links:
    - {from: A, to: B, bandwidth: 100, cost: 1}
    - {from: B, to: C, bandwidth: 100, cost: 2}
    - {from: C, to: D, bandwidth: 100, cost: 1}
    - {from: D, to: E, bandwidth: 100, cost: 1}
    - {from: E, to: A, bandwidth: 100, cost: 2}
    - {from: A, to: C, bandwidth: 40, cost: 3}
requests:
  - id: vn1
    nodes:
      - {id: a, candidates: [A]}
      - {id: b, candidates: [B]}
      - {id: c, candidates: [C]}
      - {id: d, candidates: [D, E]}
    links:
      - {from: a, to: b, bandwidth: 10}
      - {from: b, to: c, bandwidth: 10}
      - {from: c, to: d, bandwidth: 5}
      - {from: d, to: a, bandwidth: 5}
      - {from: a, to: c, bandwidth: 8}
