# Two requests on opposite sides of a ladder. Each needs a backup, and both
# backups run over the middle rung, where the second shares the slots of the first.
version: 1
problem: von-shared
params: {sharing_limit: 3}
substrate:
  nodes: [{id: A}, {id: B}, {id: C}, {id: D}, {id: E}, {id: F}]
  links:
    - {from: A, to: B, km: 400, slots: 8, availability: 0.999}
    - {from: C, to: D, km: 500, slots: 8, availability: 0.999, used_slots: [0]}
    - {from: E, to: F, km: 400, slots: 8, availability: 0.999}
    - {from: A, to: C, km: 100, slots: 8, availability: 0.9999}
    - {from: B, to: D, km: 100, slots: 8, availability: 0.9999}
    - {from: C, to: E, km: 100, slots: 8, availability: 0.9999}
    - {from: D, to: F, km: 100, slots: 8, availability: 0.9999}
requests:
  - id: north
    availability: 0.99999
    nodes: [{id: a, candidates: [A]}, {id: b, candidates: [B]}]
    links: [{from: a, to: b, bandwidth: 3}]
  - id: south
    availability: 0.99999
    nodes: [{id: e, candidates: [E]}, {id: f, candidates: [F]}]
    links: [{from: e, to: f, bandwidth: 2}]
