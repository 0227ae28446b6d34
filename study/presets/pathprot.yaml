version: 1
title: "Path protection with explicit availability constraints (Herker et al.)"
description: >
  The experiments of section V-B, on random substrates. Each request is embedded alone, with at most one backup path,
  as there. The share of blocked runs is one minus the paper's acceptance ratio. The ranges of section V-A are the
  paper's. The values of k, the swept values and the requirement in Figure 3 are our own choice.

problem: pathprot
methods:
  - exact
  - improve
  - {method: k-paths, label: "k-paths, k = 2", set: {k_paths: 2}}
  - {method: k-paths, label: "k-paths, k = 5", set: {k_paths: 5}}
  - {method: k-paths, label: "k-paths, k = 10", set: {k_paths: 10}}
  - suurballe
reference: suurballe
set: {max_paths: 2}
seeds: 100
quick: {seeds: 4, time_limit: 10s}

experiments:
  - name: against-mip
    title: Figure 3
    methods:
      - exact
      - improve
      - path-mip
      - {method: k-paths, label: "k-paths, k = 2", set: {k_paths: 2}}
      - {method: k-paths, label: "k-paths, k = 5", set: {k_paths: 5}}
      - {method: k-paths, label: "k-paths, k = 10", set: {k_paths: 10}}
      - suurballe
    reference: path-mip
    seeds: 50
    set: {nodes: 10, requirement: 0.999}
    sweep:
      virtual_nodes:
        - {virtual_nodes: 2, min_virtual_nodes: 2, max_virtual_nodes: 2}
        - {virtual_nodes: 3, min_virtual_nodes: 3, max_virtual_nodes: 3}
        - {virtual_nodes: 4, min_virtual_nodes: 4, max_virtual_nodes: 4}
        - {virtual_nodes: 5, min_virtual_nodes: 5, max_virtual_nodes: 5}
      degree: [4, 2]
    quick:
      sweep:
        virtual_nodes:
          - {virtual_nodes: 2, min_virtual_nodes: 2, max_virtual_nodes: 2}
          - {virtual_nodes: 3, min_virtual_nodes: 3, max_virtual_nodes: 3}

  - name: bandwidth
    title: Figure 4
    set: {min_virtual_nodes: 4, max_virtual_nodes: 4, max_link_availability: 0.9999}
    sweep:
      nodes: [10, 20, 30, 40]
    quick: {skip: true}

  - name: acceptance
    title: Figures 5 and 6
    sweep:
      requirement: [0.999, 0.9999, 0.99999, 0.999999]
      nodes: [20, 40]
    quick:
      set: {nodes: 15, max_virtual_nodes: 3}
      sweep:
        requirement: [0.999, 0.99999]
