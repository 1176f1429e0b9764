// Three workloads, as tensorc, TensorFlow.js and jax-js write them.
import { type Array as JaxArray, numpy as np } from "@jax-js/jax";
import * as tf from "@tensorflow/tfjs-core";
import type { Tensor } from "tensorc";
import { chain } from "../../workloads/chain.tensor.js";
import { matmul } from "../../workloads/matmul.tensor.js";
import { standardize } from "../../workloads/standardize.tensor.js";

interface Workload {
  readonly title: string;
  readonly shapes: readonly number[][];
  readonly ours: (...inputs: Tensor[]) => Tensor;
  readonly tf: (...inputs: tf.Tensor[]) => tf.Tensor;
  readonly jax: (...inputs: JaxArray[]) => JaxArray;
}

export const javascriptWorkloads: readonly Workload[] = [
  {
    title: "chain, 4M elements",
    shapes: [[2 ** 22], [2 ** 22]],
    ours: chain,
    tf: (a, b) => tf.clipByValue(tf.div(tf.abs(tf.sub(tf.add(tf.mul(a, b), a), 0.5)), tf.add(b, 1)), 0.1, 0.9),
    jax: (a, b) => np.clip(np.abs(a.ref.mul(b.ref).add(a).sub(0.5)).div(b.add(1)), 0.1, 0.9),
  },
  {
    title: "standardize, 16,384 × 64",
    shapes: [[2 ** 14, 64]],
    ours: standardize,
    tf: (x) => {
      const centered = tf.sub(x, tf.mean(x, 0));
      return tf.div(centered, tf.sqrt(tf.mean(tf.square(centered), 0)));
    },
    jax: (x) => {
      const centered = x.ref.sub(x.mean(0));
      return centered.ref.div(np.sqrt(np.square(centered).mean(0)));
    },
  },
  {
    title: "matmul, 256 × 256 × 256",
    shapes: [
      [256, 256],
      [256, 256],
    ],
    ours: matmul,
    tf: (a, b) => tf.matMul(a, b),
    jax: (a, b) => np.matmul(a, b),
  },
];
