# Three virtual networks are running when the hub H fails. "web" loses a node and
# the others lose a path. Not everything fits around the rim, so one link stays down.
version: 1
problem: renovate
params:
  failed_node: H # or every, to fail each node in turn
  model: priority # or fair, which counts the links left down and ignores their penalties
substrate:
  nodes:
    - {id: A}
    - {id: B}
    - {id: C}
    - {id: D}
    - {id: E}
    - {id: H}
  links: # bandwidth is the total, of which the running paths take their share
    - {from: A, to: B, bandwidth: 20, cost: 1}
    - {from: B, to: C, bandwidth: 20, cost: 2}
    - {from: C, to: D, bandwidth: 20, cost: 1}
    - {from: D, to: E, bandwidth: 20, cost: 2}
    - {from: E, to: A, bandwidth: 20, cost: 1}
    - {from: H, to: A, bandwidth: 40, cost: 1}
    - {from: H, to: C, bandwidth: 40, cost: 1}
    - {from: H, to: D, bandwidth: 40, cost: 1}
requests:
  - id: web
    nodes:
      - {id: front, host: A}
      - {id: app, host: H, candidates: [B, E, H]}
      - {id: store, host: C}
    links:
      - {from: front, to: app, bandwidth: 10, penalty: 3, path: [H-A]}
      - {from: app, to: store, bandwidth: 10, penalty: 3, path: [H-C]}
  - id: video
    nodes:
      - {id: origin, host: A}
      - {id: cache, host: D}
    links:
      - {from: origin, to: cache, bandwidth: 20, penalty: 8, path: [H-A, H-D]}
  - id: backup
    nodes:
      - {id: main, host: A}
      - {id: copy, host: C}
      - {id: log, host: B}
    links:
      - {from: main, to: copy, bandwidth: 10, penalty: 2, path: [H-A, H-C]}
      - {from: main, to: log, bandwidth: 5, penalty: 1, path: [A-B]}
