/** The schedule for GPUs, which `webgpu` and `cuda` share. Each node becomes one kernel, and each stage one launch. */
import { TRUE } from "../../ir/expr.js";
import { type Block, type Work, isWork } from "../../ir/graph.js";
import { Names } from "../../ir/names.js";
import { not } from "../../ir/ops/index.js";
import { blockPass } from "../../ir/rewrite.js";
import type { Backend } from "../backend.js";
import { Draft, kernelName } from "../draft.js";
import { coalesce, nestOf } from "../nest.js";
import { basesOf } from "../scatter-nests.js";
import type { Gpu } from "./machine.js";
import { emitMap } from "./map.js";
import { emitProduct } from "./product.js";
import { emitReduction } from "./reduce.js";
import { emitScan } from "./scan.js";
import { emitScatter } from "./scatter.js";

export function scheduleGrid(gpu: Gpu): Backend["schedule"] {
  return (graph) => {
    const names = new Names();
    return blockPass((block: Block): Block => {
      const nodes = block.nodes.map((node) => {
        if (!isWork(node)) return node;
        const draft = new Draft(node.outputs, gpu.hasShortIndex, basesOf(node));
        emitNode(draft, gpu, node);
        return draft.finish(kernelName(names, graph.name, node.outputs), node.positions);
      });
      return { ...block, nodes };
    })(graph);
  };
}

function emitNode(draft: Draft, gpu: Gpu, node: Work): void {
  if (node.kind === "scan") return emitScan(draft, gpu, node);
  if (node.kind === "scatter") return emitScatter(draft, gpu, node);
  const nest = coalesce(nestOf(node, draft.address));
  if (nest.folds.length === 0) return emitMap(draft, "map", nest);
  const isTiled = emitProduct(draft, gpu, nest);
  if (isTiled !== TRUE) emitReduction(draft, gpu, nest, not(isTiled));
}
