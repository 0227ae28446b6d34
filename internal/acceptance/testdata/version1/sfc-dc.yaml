# Three data centres, each a core router with a tree below it. No single one is
# good enough for 99.9 %, so the whole chain runs in two.
version: 1
problem: sfc-dc
params: {max_replicas: 3}
substrate:
  nodes:
    - id: A
      data_centre:
        - {id: core, availability: 0.99999}
        - {id: switch, parent: core, availability: 0.999, uplink_availability: 0.9995}
        - {id: rack1, parent: switch, cpu: 4, uplink_availability: 0.9995}
        - {id: rack2, parent: switch, cpu: 2, uplink_availability: 0.9999}
    - id: B
      data_centre:
        - {id: core, availability: 0.9999}
        - {id: rack, parent: core, cpu: 6, uplink_availability: 0.998}
    - id: C
      data_centre:
        - {id: core, availability: 0.99999}
        - {id: rack, parent: core, cpu: 4, uplink_availability: 0.997}
  links:
    - {from: A, to: B, cost: 1, availability: 0.9999}
    - {from: B, to: C, cost: 1, availability: 0.9998}
    - {from: A, to: C, cost: 1, availability: 0.998}
requests:
  - id: web
    from: A
    to: C
    bandwidth: 2
    availability: 0.999
    functions:
      - {id: firewall, cpu: 1, availability: 0.999}
      - {id: proxy, cpu: 1, availability: 0.99, after: [firewall]}
