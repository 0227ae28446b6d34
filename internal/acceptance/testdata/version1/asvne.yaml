# No one data centre is available enough for db, so it gets a backup host, and
# its virtual link a lightpath to each host. Bandwidth counts wavelengths.
version: 1
problem: asvne
params: {k_paths: 4}
substrate:
  nodes:
    - {id: A, cpu: 10, availability: 0.9999}
    - {id: B, cpu: 10, availability: 0.999}
    - {id: C, cpu: 10, availability: 0.9995}
    - {id: D, cpu: 10, availability: 0.999}
    - {id: E, cpu: 10, availability: 0.995}
    - {id: F, cpu: 10, availability: 0.9999}
  links:
    - {from: A, to: B, slots: 6, availability: 0.999}
    - {from: A, to: C, slots: 6, availability: 0.9995, used_slots: [0, 1]}
    - {from: B, to: C, slots: 6, availability: 0.999}
    - {from: B, to: D, slots: 6, availability: 0.9999}
    - {from: C, to: E, slots: 6, availability: 0.999, used_slots: [2]}
    - {from: D, to: E, slots: 6, availability: 0.995}
    - {from: D, to: F, slots: 6, availability: 0.9995}
    - {from: E, to: F, slots: 6, availability: 0.9999}
requests:
  - id: vn1
    nodes:
      - {id: web, cpu: 1, availability: 0.999, candidates: [A, B, F]}
      - {id: app, cpu: 2, availability: 0.999, candidates: [B, C]}
      - {id: db, cpu: 3, availability: 0.99999, candidates: [D, E, F]}
    links:
      - {from: web, to: app, bandwidth: 2, availability: 0.999}
      - {from: app, to: db, bandwidth: 1, availability: 0.9999}
