# Each virtual link asks for its own availability. One path is enough for both,
# if a-b goes the long way over the good links; two cheap paths cost less.
version: 1
problem: pathprot
params: {max_paths: 3}
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D}
    - {id: E}
  links:
    - {from: A, to: B, bandwidth: 100, availability: 0.995}
    - {from: A, to: C, bandwidth: 100, availability: 0.999}
    - {from: C, to: B, bandwidth: 100, availability: 0.999}
    - {from: A, to: D, bandwidth: 100, availability: 0.99999, cost: 3}
    - {from: D, to: B, bandwidth: 100, availability: 0.99999, cost: 3}
    - {from: B, to: E, bandwidth: 40, availability: 0.9995}
    - {from: D, to: E, bandwidth: 40, mtbf: 8760, mttr: 4}
requests:
  - id: vn1
    nodes:
      - {id: a, candidates: [A]}
      - {id: b, candidates: [B]}
      - {id: c, candidates: [D, E]}
    links:
      - {from: a, to: b, bandwidth: 10, availability: 0.9999}
      - {from: b, to: c, bandwidth: 20, availability: 0.999}
