"""The peers' side of a race, and the source of its data. contestant.ts describes the messages."""
import json
import os
import sys
import time
import warnings
from functools import cache

import numpy as np
from peers import like

IS_FIRST_RANK = os.environ.get("OMPI_COMM_WORLD_RANK", "0") == "0"


def load_workload(name):
    return like(name).workload


def store(array, path):
    array = np.asarray(array.numpy() if type(array).__name__ == "DNDarray" else array)
    if IS_FIRST_RANK:
        array.tofile(path)
    return {"path": path, "dtype": array.dtype.name, "shape": array.shape}


def fetch(stored):
    return np.fromfile(stored["path"], stored["dtype"]).reshape(stored["shape"])


def reply(message):
    """Replies once this process has gone quiet, so that its idle threads take nothing from the next contestant."""
    for _ in range(100):
        before = time.process_time()
        time.sleep(0.02)
        if time.process_time() - before < 0.002:
            break
    if IS_FIRST_RANK:
        print(json.dumps(message), flush=True)


def time_call(call):
    began = time.perf_counter()
    result = call()
    return 1000 * (time.perf_counter() - began), result


def describe(name):
    workload = load_workload(name)
    names = {"name": name, "problems": list(workload.problems), "peers": list(workload.peers)}
    settings = {key: getattr(workload, key) for key in ("goal", "goals", "tolerance", "ranks", "splits", "functions")}
    settings.update(assigned=workload.assigned, leftOut=workload.left_out)
    settings.update(meanGoal=workload.mean_goal, hasExact=workload.exact is not None)
    reply({**names, **settings, "program": workload.program or name, "isMeasured": workload.measure is not None})


def measure(name, request):
    inputs, arrays = json.loads(request)
    inputs = [fetch(v) if isinstance(v, dict) else v for v in inputs]
    figure = load_workload(name).measure(inputs, {key: fetch(stored) for key, stored in arrays.items()})
    reply({"figure": store(np.float64(figure), next(iter(arrays.values()))["path"] + "-figure")})


def exact(name, request, folder):
    inputs = [fetch(v) if isinstance(v, dict) else v for v in json.loads(request)]
    reply({"result": store(load_workload(name).exact(*inputs), f"{folder}/exact")})


def inputs(name, problem, folder):
    values = load_workload(name).problems[problem](np.random.default_rng(0))
    reply([store(v, f"{folder}/input-{i}") if isinstance(v, np.ndarray) else v for i, v in enumerate(values)])


def answer(call, prefix):
    milliseconds, result = time_call(call)
    outputs = result if isinstance(result, dict) else {"result": result}
    arrays = {key: store(output, f"{prefix}-{key}") for key, output in outputs.items()}
    return {"firstCallMilliseconds": milliseconds, "arrays": arrays}


def take_turn(next_call, calls, wakes):
    if wakes:
        next_call()()
    return [time_call(next_call())[0] for _ in range(calls)]


def next_turn(path):
    while not os.path.exists(path):
        if not os.path.exists(os.path.dirname(path)):
            return None
        time.sleep(0.02)
    with open(path) as file:
        return json.load(file)


def entry_of(job):
    """The peer, its inputs, and its named arguments."""
    named = {"function": job["function"]} if "function" in job else {}
    given = [fetch(v) if isinstance(v, dict) else v for v in job["inputs"]]
    return load_workload(job["workload"]).peers[job["contestant"]], given, named


def onnx(request):
    warnings.simplefilter("ignore")
    job = json.loads(request)
    prepare, given, named = entry_of(job)
    made, model = prepare(*given, **named), job["prefix"] + ".onnx"
    made.write(model)
    feeds = {name: store(array, f"{job['prefix']}-feed-{name}") for name, array in made.feeds.items()}
    reply({"model": model, "feeds": feeds, "steps": made.steps, "carried": made.carried})


def race(job_path):
    with open(job_path) as file:
        job = json.load(file)
    prepare, given, named = entry_of(job)

    def prepare_call():
        return prepare(*(v.copy() if at in job["assigned"] else v for at, v in enumerate(given)), **named)

    next_call = prepare_call if job["assigned"] else cache(prepare_call)
    reply(answer(next_call(), job["prefix"]))
    number = 0
    while turn := next_turn(f"{job['prefix']}.turn-{number}"):
        reply(take_turn(next_call, **turn))
        number += 1


{"describe": describe, "inputs": inputs, "measure": measure, "exact": exact, "onnx": onnx, "race": race}[sys.argv[1]](*sys.argv[2:])
