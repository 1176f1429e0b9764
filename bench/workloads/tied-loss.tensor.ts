import { type Tensor, grad, matmul, nn } from "tensorc";

type Tokens = Tensor<"int64", ["n"]>;

export function tiedLoss(
  table: Tensor<"float32", ["v", "d"]>,
  context: Tensor<"float32", ["n", "d"]>,
  words: Tokens,
  labels: Tokens,
) {
  const loss = ({ table, context }: Record<string, Tensor>) =>
    nn.crossEntropy(matmul(table[words] + context, table.T), labels);
  return grad(loss)({ table, context });
}
