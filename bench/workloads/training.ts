import { type Tensor, data, nn, optim, tensor, train } from "tensorc";

/** An epoch from given weights, which come in the order of the model's parameters. */
function epochOf(model: nn.Module) {
  const names = Object.keys(model.parameters());
  return async (x: Tensor, y: Tensor, ...weights: Tensor[]) => {
    model.setParameters(Object.fromEntries(names.map((name, at) => [name, weights[at]])));
    const batches = data.loader([x, y], { batchSize: 128 });
    const { loss } = await train({ model, loss: nn.crossEntropy, optimizer: optim.adam({ lr: 0.001 }), data: batches });
    return { result: tensor(loss[0]) };
  };
}

export const trainDense = epochOf(nn.sequential(nn.dense(784, 256), nn.relu(), nn.dense(256, 10)));

export const trainConv = epochOf(
  nn.sequential(
    ...[nn.conv2d(1, 32, 3, { padding: "same" }), nn.relu(), nn.maxPool2d(2)],
    ...[nn.conv2d(32, 64, 3, { padding: "same" }), nn.relu(), nn.maxPool2d(2)],
    ...[nn.flatten(), nn.dense(7 * 7 * 64, 128), nn.relu(), nn.dense(128, 10)],
  ),
);

/** One run of `train` that goes on by a step at each call, as the peers' loops do. The call gives that step's loss. */
export function stepsOf(options: Parameters<typeof train>[0]): () => Promise<number> {
  let report: (loss: number) => void;
  const onStep = ({ loss }: { loss: number }) => {
    report(loss);
    return new Promise<void>((resume) => (goOn = resume));
  };
  let goOn = (): void => void train({ ...options, epochs: Number.MAX_SAFE_INTEGER, onStep });
  return () =>
    new Promise((resolve) => {
      report = resolve;
      goOn();
    });
}
