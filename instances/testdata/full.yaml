# Every field of the format.
version: 1
problem: eon
params:
  max_splits: 2
  split: true
  model: optical
  target: 0.999
  weights: [1, 2.5]
  reach_table:
    - {gbps: 100, slots: 3, reach_km: 3000}
    - {gbps: 400, slots: 6, reach_km: 600.5}
substrate:
  nodes:
    - {id: Köln, cpu: 1200, cost: 2.5, availability: 0.9999, lon: 6.96, lat: 50.94, x: 0, y: 0}
    - {id: São Paulo, mtbf: 9990, mttr: 10, lon: -46.63, lat: -23.55, x: 10, y: 0}
    - {id: "007", lon: 2.35, lat: 48.86, x: 10, y: 10}
    - id: Oslo
      lon: 10.75
      lat: 59.91
      x: 0
      y: 10
      data_centre:
        - {id: server, parent: switch, cpu: 16, availability: 0.99, uplink_availability: 0.999}
        - {id: switch, parent: router}
        - {id: router, availability: 0.9999}
  links:
    - {id: atlantic, from: Köln, to: São Paulo, bandwidth: 1500.5, cost: 3, km: 9800, availability: 0.999, slots: 8, used_slots: [5, 0]}
    - {from: São Paulo, to: "007", failure_rate: 0.001, repair_rate: 0.099}
    - {from: "007", to: Oslo, mtbf: 1992, mttr: 8}
    - {from: Oslo, to: Köln, bandwidth: 40}
    - {from: Oslo, to: Köln, bandwidth: 10}
  regions:
    - {id: listed, nodes: [Oslo, Köln], links: [atlantic]}
    - {id: storm, lon: 9, lat: 55.5, radius: 100}
    - {id: flood, x: 10, y: 1, radius: 1}
  correlations:
    - {links: ["Oslo-Köln#2", Oslo-Köln], failure_rate: 0.0000001}
requests:
  - id: vn
    availability: 0.99
    arrival: 1.5
    duration: 20
    nodes:
      - {id: a, cpu: 4, availability: 0.9, candidates: [Oslo, "007"], host: Köln}
      - {id: b, host: "007"}
      - {id: c, lon: 5, lat: 50, radius: 300}
      - {id: d, x: 0, y: 9, radius: 1}
    links:
      - {id: first, from: a, to: b, bandwidth: 10, availability: 0.95, bsr: 50, penalty: 2, path: [São Paulo-007, atlantic]}
      - {from: b, to: c, bandwidth: 5}
  - id: chain
    from: Köln
    to: Oslo
    bandwidth: 2
    functions:
      - {id: nat, cpu: 1, availability: 0.9, after: [firewall]}
      - {id: firewall}
      - {id: cache}
