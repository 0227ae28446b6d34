version: 1
title: "A-SVNE: availability-aware survivable embedding in optical networks (Jiang et al.)"
description: >
  The simulations of section VI, with the settings of Table I. Random substrates with the same numbers of nodes and
  links stand in for the paper's two topologies. The paper runs 50,000 hours, which is about 300 arrivals for each
  Erlang of load; here a run on the backbone has 15,000. The loads swept for Figure 4 are our own choice.

problem: asvne
methods: [improve, ai, mwmc, ai-nn, mwmc-nn, r-ilp, svne]
seeds: 5
online: {holding: 168, arrivals: 15000}
quick:
  seeds: 2
  time_limit: 10s
  online: {arrivals: 100, warmup: 50}

experiments:
  - name: six-nodes
    title: Figure 4(a)
    methods: [exact, asvne-ilp, ai, mwmc, ai-nn, mwmc-nn, r-ilp, svne]
    set: {nodes: 6, links: 10, node_cpu: 50, wavelengths: 50, max_virtual_nodes: 3, candidates: 4, max_cpu: 2, max_demand: 2}
    online: {arrivals: 2000}
    sweep:
      load: [30, 40, 50, 60, 70]
    quick: {skip: true}

  - name: backbone
    title: Figure 4(b)
    sweep:
      load: [50, 100, 150, 200, 250]
    quick:
      set: {wavelengths: 16}
      sweep:
        load: [10, 30]

  - name: requirements
    title: Table III and Figure 6
    online: {load: 50}
    sweep:
      mix: [l, m, h]
    charts: [blocking, single_host_nodes]
    quick:
      methods: [ai, mwmc]

  - name: availability
    title: Tables V and VI, and Figure 5
    online: {load: 100, failures: [link, node]}
    sweep:
      online.mttr: [5, 6, 7, 8, 9, 10]
    charts: [measured_sla_penalty, sla_penalty, node_gap_999, node_gap_9999, links_met_999, links_met_9999]
    quick:
      methods: [mwmc, mwmc-nn, svne]
      sweep:
        online.mttr: [5, 10]

  - name: gaps
    title: Each request alone, against the optimum
    mode: static
    methods: [exact, improve, ai, mwmc]
    set: {requests: 20}
    sweep:
      mix: [l, m, h]
      occupied: [0, 0.6]
    quick:
      set: {requests: 3}
      sweep:
        mix: [l, h]
