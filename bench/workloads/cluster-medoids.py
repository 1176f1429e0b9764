from peers import like

workload = like("cluster-medians").beside_heat("KMedoids", "cluster-medoids", 1)
