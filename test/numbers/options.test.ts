import * as t from "tensorc";
import { expect, it } from "vitest";

t.setDefaultDevice("js");
const x = t.tensor([[1, 2]]);
const same = (given) => given;
const model = () => t.nn.dense(2, 1);
const sgd = () => t.optim.sgd({ lr: 1 });

function functionsIn(namespace, prefix = "") {
  return Object.entries(namespace).flatMap(([key, value]) => {
    if (typeof value === "function") return [[prefix + key, value]];
    return prefix || value === t.world ? [] : functionsIn(value, `${key}.`);
  });
}

/** Types that users do not construct with options, a tag, and functions whose one operand is a name. */
const EXEMPT = /^(Tensor|TensorcError|(sparse\.)?(Csr|DCSR)Matrix|nn\.Module|ein|setDefault\w+)$/;

/** The operands of the functions that look at those first. All others must refuse the option before anything else. */
const operands = {
  "data.loader": [[x]],
  evalModel: [model(), x],
  "io.load": ["x.npy"],
  "io.save": ["x.npy", x],
  lossCurve: [{ loss: [1] }],
  "nn.DataParallel": [model()],
  "nn.DataParallelMultiGPU": [model()],
  "nn.batchNorm": [2],
  "nn.conv2d": [1, 1, 1],
  "nn.dense": [1, 1],
  "nn.embedding": [1, 1],
  "nn.gelu": [x],
  "nn.layerNorm": [2],
  "nn.maxPool2d": [2],
  "nn.sequential": [same],
  "nn.softmax": [x],
  "optim.adam": [],
  "optim.adamw": [],
  "optim.cosineDecay": [1, 10],
  "optim.daso": [sgd()],
  "optim.sgd": [],
  "optim.stepDecay": [1],
  prepareTraining: [],
  slice: [x, 0],
  "sparse.csrMatrix": [x],
  "sparse.sparseCsrMatrix": [x],
  "sparse.toDense": [t.sparse.toSparse(x)],
  syncGrads: [{}],
  tensor: [[1]],
  train: [],
};

/** These take any number of operands, and an object is not one. */
const OWN_REFUSALS = { slice: "but it is an object", "nn.sequential": "must be a module or a function" };

it("has no function that ignores an option", async () => {
  const functions = functionsIn(t).filter(([name]) => !EXEMPT.test(name));
  expect(functions.length).toBeGreaterThan(150);
  const lenient = [];
  for (const [name, fn] of functions) {
    const isClass = String(fn).startsWith("class");
    const options = { bogus: 1, ...(name === "nn.DataParallelMultiGPU" && { optimizer: t.optim.daso(sgd()) }) };
    const args = [...(operands[name] ?? (isClass ? [] : [1, 1, 1, 1, 1, 1])), options];
    const call = async () => (isClass ? new fn(...args) : fn(...args));
    const outcome = await call().then(() => "no error", String);
    if (!outcome.includes(OWN_REFUSALS[name] ?? 'has no option "bogus"')) lenient.push(`${name}: ${outcome}`);
  }
  expect(lenient).toEqual([]);
});

it("lets a function without options be given to map", () => {
  for (const fn of [t.copy, t.nn.relu]) expect([x].map(fn)[0].toArraySync()).toEqual([[1, 2]]);
});
