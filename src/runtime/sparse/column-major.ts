import type { ArrayOf } from "../../ir/dtype.js";
import type { Tensor } from "../tensors/tensor.js";

function byColumns(data: ArrayOf, [rows, columns]: readonly number[]): ArrayOf {
  const [result, parts] = [data.slice(), data.length / (rows * columns)];
  for (let at = 0; at < data.length; at++) {
    const element = Math.floor(at / parts);
    result[((element % columns) * rows + Math.floor(element / columns)) * parts + (at % parts)] = data[at];
  }
  return result;
}

/** Makes a matrix's `localData` column-major. Its storage, and all else about it, stay as they are. */
export function readByColumns(x: Tensor): Tensor {
  const plainly = <T>(read: (plain: Tensor) => T): T => {
    const plain = x.held();
    try {
      return read(plain);
    } finally {
      plain.dispose();
    }
  };
  const methods = {
    localDataSync: () =>
      byColumns(
        plainly((plain) => plain.localDataSync()),
        x.localShape,
      ),
    localData: async () => byColumns(await plainly((plain) => plain.localData()), x.localShape),
    dataSync: () => plainly((plain) => plain.dataSync()),
  };
  for (const [name, value] of Object.entries(methods)) Object.defineProperty(x, name, { value, configurable: true });
  return x;
}
