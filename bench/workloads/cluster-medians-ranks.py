from peers import like

workload = like("cluster-medians").beside_heat("KMedians", "cluster-medians", 2)
