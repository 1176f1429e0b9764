import { type Tensor, data, matmul, nn, optim, tensor, zeros } from "tensorc";
import { causalAttention } from "./block.tensor.js";
import { stepsOf } from "./training.js";

const [WORDS, WIDTH, LENGTH] = [2000, 256, 128];
const [STEPS, RATE] = [2, 1e-4];
const WEIGHTS_OF_BLOCK = 12;

class Block extends nn.Module {
  attentionNorm = nn.layerNorm(WIDTH);
  qkv = nn.dense(WIDTH, 3 * WIDTH);
  out = nn.dense(WIDTH, WIDTH);
  mlpNorm = nn.layerNorm(WIDTH);
  up = nn.dense(WIDTH, 4 * WIDTH);
  down = nn.dense(4 * WIDTH, WIDTH);

  forward(x: Tensor) {
    x += this.out.forward(causalAttention(this.qkv.forward(this.attentionNorm.forward(x))));
    return x + this.down.forward(nn.gelu(this.up.forward(this.mlpNorm.forward(x))));
  }
}

class Transformer extends nn.Module {
  words = nn.parameter(() => zeros([WORDS, WIDTH]));
  positions = nn.parameter(() => zeros([LENGTH, WIDTH]));
  norm = nn.layerNorm(WIDTH);
  blocks: nn.Module;

  constructor(layers: number) {
    super();
    this.blocks = nn.sequential(...Array.from({ length: layers }, () => new Block()));
  }

  forward(tokens: Tensor) {
    const x = this.blocks.forward(this.words[tokens] + this.positions);
    return matmul(this.norm.forward(x), this.words.T);
  }
}

/** The weights come in the order of the model's parameters. */
export async function prepare(tokens: Tensor, labels: Tensor, ...weights: Tensor[]) {
  const model = new Transformer(Math.floor(weights.length / WEIGHTS_OF_BLOCK));
  model.setParameters(Object.fromEntries(Object.keys(model.parameters()).map((name, at) => [name, weights[at]])));
  const batch = data.loader([tokens, labels], { batchSize: tokens.shape[0] });
  return [stepsOf({ model, loss: nn.crossEntropy, optimizer: optim.adam({ lr: RATE }), data: batch })];
}

export async function trainTransformer(step: () => Promise<number>) {
  let total = 0;
  for (let taken = 0; taken < STEPS; taken++) total += await step();
  return { result: tensor(total / STEPS) };
}
