version: 1
title: "ReNoVatE: recovery from a node failure (Shahriar's thesis, chapter 4)"
description: >
  The scenarios of Table 4.2, on five random substrates for a point. Every substrate node fails in turn, and each
  failure is one run. The table gives only the ends of each range; the points between them are evenly spaced.

problem: renovate
reference: opt-renovate
seeds: 5
set: {fail: every, candidates: random}
time_limit: 60s
charts: [recovery_efficiency, recovery_cost, seconds]
quick: {seeds: 2, time_limit: 10s}

experiments:
  - name: load
    title: Figure 4.3
    methods: [exact, improve, opt-renovate, fast-renovate, dyn-recovery]
    set: {nodes: 50, links: 90}
    sweep:
      load:
        - {load: 20, requests: 10}
        - {load: 34, requests: 15}
        - {load: 48, requests: 21}
        - {load: 61, requests: 26}
        - {load: 75, requests: 32}
    quick:
      set: {nodes: 12, links: 22}
      sweep:
        load: [30, 50, 70]

  - name: substrate-size
    title: Figure 4.4
    methods: [exact, improve, opt-renovate, fast-renovate, dyn-recovery]
    set: {load: 53, demand: 15}
    sweep:
      nodes:
        - {nodes: 20, links: 37, requests: 8}
        - {nodes: 35, links: 64, requests: 12}
        - {nodes: 50, links: 90, requests: 15}
        - {nodes: 65, links: 118, requests: 19}
    quick: {skip: true}

  - name: priority
    title: Figure 4.6
    methods: [exact, opt-renovate]
    set: {nodes: 50, links: 90}
    sweep:
      load:
        - {load: 20, requests: 10}
        - {load: 34, requests: 15}
        - {load: 48, requests: 21}
        - {load: 61, requests: 26}
        - {load: 75, requests: 32}
      model: [fair, priority]
    charts: [normalized_penalty, recovery_cost]
    quick:
      set: {nodes: 12, links: 22}
      sweep:
        load: [50, 70]
        model: [fair, priority]

  - name: large
    title: Figures 4.5 and 4.7
    methods: [fast-renovate, dyn-recovery, fast-renovate-inf]
    reference: fast-renovate
    set: {nodes: 1000, links: 1798, min_virtual_nodes: 3, max_virtual_nodes: 15, virtual_links: 0}
    sweep:
      load:
        - {load: 20, requests: 93}
        - {load: 40, requests: 250}
        - {load: 60, requests: 406}
        - {load: 80, requests: 563}
      model: [fair, priority]
    charts: [recovery_efficiency, recovery_cost, normalized_penalty, seconds]
    quick:
      set: {nodes: 40, links: 72, max_virtual_nodes: 8}
      sweep:
        load: [40, 70]
        model: [fair, priority]
