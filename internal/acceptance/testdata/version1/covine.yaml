# A ring of three virtual nodes that must stay connected when any one substrate link fails.
version: 1
problem: covine
params: {failures: 1}
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D}
    - {id: E}
    - {id: F}
  links:
    - {from: A, to: B, bandwidth: 100, cost: 2}
    - {from: B, to: C, bandwidth: 100, cost: 1}
    - {from: C, to: D, bandwidth: 100, cost: 2}
    - {from: D, to: E, bandwidth: 100, cost: 3}
    - {from: E, to: F, bandwidth: 100, cost: 2}
    - {from: F, to: A, bandwidth: 100, cost: 4}
    - {from: B, to: E, bandwidth: 15, cost: 1}
requests:
  - id: vn1
    nodes:
      - {id: a, candidates: [A]}
      - {id: b, candidates: [C, D]}
      - {id: c, candidates: [E, F]}
    links:
      - {from: a, to: b, bandwidth: 10}
      - {from: b, to: c, bandwidth: 10}
      - {from: c, to: a, bandwidth: 5}
