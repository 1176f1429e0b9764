"""The dense network on two ranks. Each of Heat's takes its half of every batch, without a loader in between."""
import numpy as np
from peers import Workload, like

alone = like("train-dense")


def data_parallel(x, y, *weights):
    import heat
    import torch

    comm = heat.MPI_WORLD
    halves = lambda rows: [batch.chunk(comm.size)[comm.rank] for batch in torch.tensor(rows).split(alone.BATCH)]
    batches = list(zip(halves(x), halves(y)))

    def epoch():
        network = torch.nn.Sequential(torch.nn.Linear(784, 256), torch.nn.ReLU(), torch.nn.Linear(256, 10))
        adam = torch.optim.Adam(network.parameters(), alone.RATE, fused=True)
        optimizer = heat.optim.DataParallelOptimizer(adam, blocking=True)
        model = heat.nn.DataParallel(network, comm, optimizer, blocking_parameter_updates=True)
        with torch.no_grad():
            for parameter, start in zip(network.parameters(), weights):
                parameter.copy_(torch.tensor(start.T))
        total = 0.0
        for inputs, labels in batches:
            optimizer.zero_grad()
            loss = torch.nn.functional.cross_entropy(model(inputs), labels)
            loss.backward()
            optimizer.step()
            total += loss.item() * len(labels)
        return np.float32(comm.allreduce(total) / len(y))

    return epoch


workload = Workload(
    alone.workload.problems,
    {"Heat": data_parallel},
    goal=2,
    tolerance=alone.workload.tolerance,
    ranks=2,
    splits=(None,) * 6,
    program="train-dense",
)
