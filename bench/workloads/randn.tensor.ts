import { type Int, random } from "tensorc";

export function randn(count: Int) {
  return random.randn(count);
}
