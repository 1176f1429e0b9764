import * as $tc from "tensorc/staging";
$tc.requireFormat(2, "assigning.tensor.ts");
const $tc$at = $tc.positions("assigning.tensor.ts", [[6, "export const calls = tensor([0]);"], [9, "  state.v[\"1:\"] = state.u[\":-1\"];"], [10, "  [state.u, state.v] = [state.v, state.u];"], [11, "  state.steps++;"], [12, "  calls[0] += 1;"], [16, "  for (let i = ends[0]; i < ends[1]; i++) x[i] += x[`${i - 1}`];"]], [[6, 22, 11], [9, 3, 13], [9, 19, 14], [10, 4, 7], [10, 13, 7], [11, 3, 13], [11, 3, 11], [12, 3, 13], [12, 3, 8], [16, 43, 21], [16, 43, 4], [16, 45, 1], [16, 51, 13], [16, 56, 5], [16, 56, 5], [16, 56, 1], [16, 16, 7], [16, 16, 7], [16, 25, 1], [16, 29, 7], [16, 25, 11], [16, 38, 3], [16, 38, 1], [16, 3, 62]]);
advance = $tc.compiled(advance, { name: "advance", parameters: [{ name: "state", type: { kind: "record", fields: { u: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, v: { kind: "tensor", dtype: "float32", shape: ["n"], split: 0 }, steps: { kind: "int" } } }, position: { file: "assigning.tensor.ts", line: 8, column: 25, length: 5, lineText: "export function advance(state: { u: Line; v: Line; steps: Int }) {" } }], position: { file: "assigning.tensor.ts", line: 8, column: 17, length: 7, lineText: "export function advance(state: { u: Line; v: Line; steps: Int }) {" } });
runningSum = $tc.compiled(runningSum, { name: "runningSum", parameters: [{ name: "x", type: { kind: "tensor", dtype: "float32", shape: ["n"] }, position: { file: "assigning.tensor.ts", line: 15, column: 28, length: 1, lineText: "export function runningSum(x: Tensor<\"float32\", [\"n\"]>, ends: Tensor<\"int32\", [2]>) {" } }, { name: "ends", type: { kind: "tensor", dtype: "int32", shape: [2] }, position: { file: "assigning.tensor.ts", line: 15, column: 57, length: 4, lineText: "export function runningSum(x: Tensor<\"float32\", [\"n\"]>, ends: Tensor<\"int32\", [2]>) {" } }], position: { file: "assigning.tensor.ts", line: 15, column: 17, length: 10, lineText: "export function runningSum(x: Tensor<\"float32\", [\"n\"]>, ends: Tensor<\"int32\", [2]>) {" } });
import { tensor } from "tensorc";
export const calls = $tc.named("calls", $tc.callee($tc$at[0], tensor)($tc.fresh([0])));
export function advance(state) {
    $tc.member($tc$at[1], state.v, "1:").value = $tc.element($tc$at[2], state.u, ":-1");
    [$tc.property($tc$at[3], state, "u").value, $tc.property($tc$at[4], state, "v").value] = $tc.fresh([state.v, state.u]);
    $tc.increment($tc$at[5], $tc.property($tc$at[6], state, "steps"), "++", "old");
    $tc.update($tc$at[7], $tc.member($tc$at[8], calls, 0), "+")(1);
}
export function runningSum(x, ends) {
    {
        const $tc_i = $tc.variable("i", () => i, $tc$value => i = $tc$value);
        let i = $tc.counter($tc$at[17], $tc.named("i", $tc.element($tc$at[16], ends, 0)));
        $tc.loop($tc$at[23], { test: () => $tc.compare($tc$at[20], $tc.read($tc$at[18], i), "<", $tc.element($tc$at[19], ends, 1)), body: () => {
                $tc.update($tc$at[9], $tc.member($tc$at[10], x, $tc.read($tc$at[11], i)), "+")($tc.element($tc$at[12], x, $tc.template(["", ""], [$tc$at[13]], $tc.binary($tc$at[14], $tc.read($tc$at[15], i), "-", 1))));
            }, step: () => $tc.increment($tc$at[21], $tc.place($tc$at[22], $tc_i), "++", "old"), exits: [] });
    }
}
