version: 1
title: "Service chains across data centres (Kong's dissertation, chapter 6)"
description: >
  100 chains of 2 to 6 functions, on data centres with three levels. Random substrates of 75 nodes and 99 links stand in
  for the U.S. mesh; --topology gives another. The core routers at a chain's two ends fail for both of its paths at once,
  so no method reaches the highest requirements.

problem: sfc-dc
methods: [exact, improve, replica-balanced, replica-plain, vnf-cluster]
seeds: 5
set: {requests: 100}
time_limit: 10s
quick: {seeds: 1, set: {requests: 4, nodes: 15}}

experiments:
  - name: evaluation
    title: Figure 6.4
    mode: sequential
    methods:
      - {method: replica-balanced, label: evaluation 1, set: {node_evaluation: 1}}
      - {method: replica-balanced, label: evaluation 2, set: {node_evaluation: 2}}
      - {method: replica-balanced, label: evaluation 3, set: {node_evaluation: 3}}
    sweep:
      availability: [0.99, 0.999, 0.9999, 0.99999, 0.999999]
    charts: [blocking]
    quick:
      sweep:
        availability: [0.99, 0.999, 0.9999]

  - name: acceptance
    title: Figure 6.5
    mode: sequential
    sweep:
      availability: [0.99, 0.999, 0.9999, 0.99999, 0.999999]
    charts: [blocking]
    quick:
      sweep:
        availability: [0.99, 0.999, 0.9999]

  - name: resources
    title: Figure 6.6
    sweep:
      availability: [0.99, 0.995, 0.999]
    charts: [objective, gap]
