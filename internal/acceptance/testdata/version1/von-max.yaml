# The most available way to join three virtual nodes, with no backups. On their
# own rates A-B and B-C look best, but they share a duct that is often cut.
version: 1
problem: von-max
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D, availability: 0.99999}
    - {id: E}
  links:
    - {from: A, to: B, mtbf: 500000, mttr: 10}
    - {from: B, to: C, mtbf: 500000, mttr: 10}
    - {from: A, to: D, availability: 0.9999}
    - {from: C, to: D, availability: 0.9999}
    - {from: D, to: E, availability: 0.9998}
    - {from: C, to: E, availability: 0.9995}
  correlations:
    - {links: [A-B, B-C], failure_rate: 0.00005}
requests:
  - id: vn1
    nodes:
      - {id: a, candidates: [A]}
      - {id: b, candidates: [B, E]}
      - {id: c, candidates: [C, E]}
    links:
      - {from: a, to: b, bandwidth: 2}
      - {from: b, to: c, bandwidth: 3}
