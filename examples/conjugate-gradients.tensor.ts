import { type CsrMatrix, type Int, type Split, type Tensor, full, matmul, sum, zerosLike } from "tensorc";

/** Solves `a · x = b`, for a symmetric and positive definite `a`, until the residual is `tolerance` times `b`. */
export function conjugateGradients(
  a: CsrMatrix<"float32", ["n", "n"], Split<0>>,
  b: Tensor<"float32", ["n"], Split<0>>,
  maxSteps: Int,
  tolerance: number,
) {
  let [x, residual, direction]: Tensor[] = [zerosLike(b), b, b];
  let error = sum(b * b);
  const goal = error * tolerance ** 2;
  let steps = 0;
  while (steps < maxSteps && error > goal) {
    const image = matmul(a, direction);
    const length = error / sum(direction * image);
    x += length * direction;
    residual -= length * image;
    const nextError = sum(residual * residual);
    direction = residual + (nextError / error) * direction;
    error = nextError;
    steps++;
  }
  return { x, steps: full([], steps, { dtype: "int32" }) };
}
