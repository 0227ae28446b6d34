# Three virtual nodes, mapped twice so that no disaster hits both mappings.
#
#   A - B - C      The storm is a circle around A, which takes in its links.
#   | \ | / |      The quake is a list. B and E lie in no region, so both mappings
#   D - E - F      may use them and the link between them, and pay only once.
version: 1
problem: region
params: {split: true, weights: mc}
substrate:
  nodes:
    - {id: A, cpu: 10, lon: 8, lat: 51}
    - {id: B, cpu: 10, lon: 10, lat: 51}
    - {id: C, cpu: 10, lon: 12, lat: 51}
    - {id: D, cpu: 10, lon: 8, lat: 50}
    - {id: E, cpu: 10, lon: 10, lat: 50}
    - {id: F, cpu: 10, lon: 12, lat: 50}
  links:
    - {from: A, to: B, bandwidth: 100}
    - {from: B, to: C, bandwidth: 100}
    - {from: A, to: D, bandwidth: 100}
    - {from: A, to: E, bandwidth: 100, cost: 2}
    - {from: B, to: E, bandwidth: 100}
    - {from: C, to: E, bandwidth: 100, cost: 2}
    - {from: C, to: F, bandwidth: 100}
    - {from: D, to: E, bandwidth: 100, cost: 3}
    - {from: E, to: F, bandwidth: 100, cost: 3}
  regions:
    - {id: storm, lon: 8, lat: 51, radius: 60}
    - {id: quake, nodes: [C, F]}
requests:
  - id: vn1
    nodes:
      - {id: a, cpu: 4, candidates: [A, C, F]}
      - {id: b, cpu: 3, candidates: [B, D, F]}
      - {id: c, cpu: 2, candidates: [B, E]}
    links:
      - {from: a, to: b, bandwidth: 10}
      - {from: b, to: c, bandwidth: 20}
