/** Tensors in arrays and objects. */
import { isRebuildable } from "../compiler/stage/containers.js";
import { Tensor } from "../runtime/tensors/tensor.js";

/** The same arrays and objects, with each tensor in them replaced. `path` is how a user would write its place. */
export function mapTensors<Tree>(tree: Tree, replace: (tensor: Tensor, path: string) => unknown, path = ""): Tree {
  if (tree instanceof Tensor) return replace(tree, path) as Tree;
  if (Array.isArray(tree)) {
    const items = tree.map((item: unknown, at) => mapTensors(item, replace, `${path}[${at}]`));
    return (items.every((item, at) => item === tree[at]) ? tree : items) as Tree;
  }
  if (!isRebuildable(tree)) return tree;
  const fields = Object.entries(tree).map(([key, item]) => [key, mapTensors(item, replace, `${path}.${key}`)] as const);
  // An object without tensors may have private fields, which a copy would lack.
  if (fields.every(([key, item]) => item === Reflect.get(tree, key))) return tree;
  return Object.setPrototypeOf(Object.fromEntries(fields), Object.getPrototypeOf(tree) as object | null) as Tree;
}

export function tensorsIn(tree: unknown): Tensor[] {
  const found: Tensor[] = [];
  mapTensors(tree, (tensor) => found.push(tensor));
  return found;
}

/** The same arrays and objects, with these in place of their tensors, in order. */
export function withTensors<Tree>(tree: Tree, tensors: readonly Tensor[]): Tree {
  let next = 0;
  return mapTensors(tree, () => tensors[next++]);
}
