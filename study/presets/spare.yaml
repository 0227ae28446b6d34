version: 1
title: "Spare capacity in the virtual network (Shahriar's thesis, chapter 3)"
description: >
  The scenarios of section 3.5, on random substrates of the same sizes. Each has five requests, each embedded alone,
  whose links ask for a tenth of a substrate link. The thesis draws one substrate for a point; here there are three.

problem: spare
methods: [exact, improve, opt-ilp, max-ilp, min-ilp, spare-fast]
reference: max-ilp
seeds: 3
set: {requests: 5}
time_limit: 120s
quick: {seeds: 2, set: {requests: 1}, time_limit: 10s}

experiments:
  - name: substrate-size
    title: Figures 3.4 and 3.8(a)
    set: {virtual_nodes: 5}
    sweep:
      nodes: [20, 40, 60, 80, 100]
    charts: [mean_path_length, mean_virtual_backup_length]
    quick:
      set: {virtual_nodes: 3, candidates: 2}
      sweep:
        nodes: [{nodes: 4, links: 5}, {nodes: 5, links: 6}, {nodes: 6, links: 7}]

  - name: substrate-density
    title: Figures 3.5, 3.8(b) and 3.9
    methods: [exact, improve, opt-ilp, max-ilp, min-ilp, spare-fast, sn-ilp]
    set: {nodes: 25, virtual_nodes: 5}
    sweep:
      links: [28, 35, 45, 55, 65, 75]
    charts: [mean_path_length, mean_virtual_backup_length]
    quick:
      set: {nodes: 5, virtual_nodes: 3, candidates: 1}
      sweep:
        links: [6, 7]

  - name: request-size
    title: Figures 3.6 and 3.8(c)
    set: {nodes: 50, links: 91}
    sweep:
      virtual_nodes: [3, 5, 7, 9, 11]
    charts: [mean_path_length, mean_virtual_backup_length]
    quick: {skip: true}

  - name: request-density
    title: Figures 3.7 and 3.8(d)
    set: {nodes: 50, links: 91, virtual_nodes: 6}
    sweep:
      virtual_links: [6, 8, 10, 13]
    charts: [mean_path_length, mean_virtual_backup_length]
    quick: {skip: true}

  - name: two-failures
    title: Table 3.1
    methods: [exact, improve, max-ilp, spare-fast]
    set: {nodes: 25, links: 45, failures: 2}
    sweep:
      virtual_nodes: [4, 5, 6]
    charts: [mean_path_length, mean_virtual_backup_length]
    quick: {skip: true}

  - name: large
    title: Figure 3.10
    methods: [improve, spare-fast]
    reference: spare-fast
    sweep:
      virtual_nodes:
        - {virtual_nodes: 10, virtual_links: 21}
        - {virtual_nodes: 40, virtual_links: 109}
        - {virtual_nodes: 70, virtual_links: 197}
        - {virtual_nodes: 100, virtual_links: 285}
      nodes: [{nodes: 500, links: 2016}, {nodes: 1000, links: 4022}]
      failures: [1, 2]
    charts: [mean_path_length, mean_virtual_backup_length]
    quick:
      set: {nodes: 60, links: 240}
      sweep:
        virtual_nodes: [{virtual_nodes: 6, virtual_links: 10}, {virtual_nodes: 10, virtual_links: 21}]
        failures: [1, 2]
