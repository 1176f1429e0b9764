/** Arguments made up from a signature, for compiling before there is a call. */
import { TensorcError } from "../../ir/error.js";
import type { ParameterType, Signature } from "../../runtime/calls/signature.js";
import { partTypes } from "../../runtime/calls/sparse-part-types.js";
import { CsrMatrix, type Parts } from "../../runtime/sparse/matrix.js";
import { checkSplit } from "../../runtime/tensors/options.js";
import { Tensor } from "../../runtime/tensors/tensor.js";

/** Stand-ins for the arguments that a signature declares, or the reason why it does not say enough. */
export function declaredArguments(signature: Signature, omitted: readonly number[] = []): unknown[] | TensorcError {
  let gap: TensorcError | undefined;
  const args = signature.parameters.map(({ name, type, optional, position }, place) => {
    if (omitted.includes(place)) return undefined;
    const lacks = (path: string, problem: string): undefined => {
      gap ??= new TensorcError(
        `${signature.name} cannot be compiled before it is called: ${path} ${problem}`,
        position,
      );
      return undefined;
    };
    const standIn = (part: ParameterType, path: string): unknown => {
      switch (part.kind) {
        case "tensor": {
          if (!part.dtype || !part.shape) return lacks(path, "needs its dtype and shape declared");
          const shape = part.shape.map((size) => (typeof size === "number" ? size : 2));
          return new Tensor(part.dtype, shape, checkSplit(part.split, shape.length), undefined as never, undefined);
        }
        case "sparse": {
          if (!part.dtype) return lacks(path, "needs its dtype declared");
          const { dtype, shape = [null, null] } = part;
          const types = partTypes(path, { dtype, shape, split: part.split === 0 ? 0 : null, columnType: "int32" });
          const parts = Object.entries(types).map(([key, type]) => [key, standIn(type, path)]);
          return new CsrMatrix(Object.fromEntries(parts) as Parts);
        }
        case "number":
        case "int":
          return 2;
        case "tuple":
          return part.items.map((item, place) => standIn(item, `${path}[${place}]`));
        case "record":
          return Object.fromEntries(
            Object.entries(part.fields).map(([key, field]) => [key, standIn(field, `${path}.${key}`)]),
          );
        case "list":
          return lacks(path, "is an array of unknown length; declare it as a tuple");
        case "static":
        case "open":
          if (optional) return undefined;
          return lacks(
            path,
            part.kind === "open" ? "has no declared type" : "is a compile-time value without a default",
          );
      }
    };
    return standIn(type, name);
  });
  return gap ?? args;
}
