problem: covine
methods: [exact, covine-fast]
seeds: 1
set: {nodes: 8, links: 14, virtual_nodes: 3}
experiments:
  - {name: static}
  - {name: online, online: {arrivals: 10, warmup: 0, load: 5, failures: [link], link_mtbf: 20, mttr: 2}}
