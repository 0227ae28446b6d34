# One virtual link that asks for five nines. Its two cheapest paths leave A
# through one duct, so as a pair they miss that by several levels; the way round
# by D is dearer, but fails on its own. Bandwidth counts wavelengths.
version: 1
problem: von-correlated
substrate:
  nodes: [{id: A}, {id: B}, {id: C}, {id: D}]
  links:
    - {from: A, to: B, cost: 2, slots: 4, mtbf: 50000, mttr: 10}
    - {from: A, to: C, cost: 1, slots: 4, mtbf: 50000, mttr: 10}
    - {from: C, to: B, cost: 2, slots: 4, availability: 0.9997}
    - {from: A, to: D, cost: 3, slots: 4, availability: 0.999, used_slots: [0]}
    - {from: D, to: B, cost: 3, slots: 4, availability: 0.999, used_slots: [2]}
  correlations:
    - {links: [A-B, A-C], failure_rate: 0.00001}
requests:
  - id: vn1
    availability: 0.99999
    nodes:
      - {id: a, candidates: [A]}
      - {id: b, candidates: [B]}
    links:
      - {from: a, to: b, bandwidth: 2}
