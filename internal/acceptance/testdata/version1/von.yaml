# Three virtual nodes that must all be connected 99.9 % of the time. The long
# links are too weak for that alone, so one virtual link needs a backup.
version: 1
problem: von
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D}
    - {id: E, availability: 0.9999}
  links:
    - {from: A, to: B, cost: 1, availability: 0.9995}
    - {from: B, to: C, cost: 3, availability: 0.995}
    - {from: C, to: D, cost: 1, availability: 0.9999}
    - {from: D, to: E, cost: 2, availability: 0.998}
    - {from: E, to: A, cost: 2, mtbf: 4000, mttr: 8}
    - {from: B, to: E, cost: 2, availability: 0.999}
requests:
  - id: vn1
    availability: 0.999
    nodes:
      - {id: a, candidates: [A]}
      - {id: b, candidates: [B]}
      - {id: c, candidates: [C, D]}
    links:
      - {from: a, to: b, bandwidth: 4}
      - {from: b, to: c, bandwidth: 2}
