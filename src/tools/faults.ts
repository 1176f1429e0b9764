// The faults that tracing shows in a `.tensor.ts` file: those of shapes, dtypes and splits.
import { recordDeclared, signatureOf } from "../compiler/compiled.js";
import { type SourcePosition, TensorcError } from "../ir/error.js";
import type { Signature } from "../runtime/calls/signature.js";
import { displayPath } from "./paths.js";
import { isTensorcError } from "./uncaught.js";

export interface Fault {
  readonly reason: string;
  readonly position?: SourcePosition;
  readonly hint?: string;
  /** The user's own code threw it, as code with a type error may anywhere. */
  readonly isForeign: boolean;
  readonly severity: "error" | "warning";
}

/** Traces each exported function from its signature. One that is too open for that is checked when it is called. */
export function faultsIn(exports: Readonly<Record<string, unknown>>, file: string): Fault[] {
  const faults = Object.values(exports).flatMap((fn) => {
    const signature = signatureOf(fn);
    if (!signature) return [];
    try {
      const recording = recordDeclared(fn);
      if (recording instanceof TensorcError) return [];
      return [
        ...recording.conflicts.map((cause) => faultOf(cause, file, signature)),
        ...recording.warnings.map((cause): Fault => ({ ...faultOf(cause, file, signature), severity: "warning" })),
      ];
    } catch (cause) {
      return [faultOf(cause, file, signature)];
    }
  });
  // Functions that share a helper share its faults.
  return [...new Map(faults.map((fault) => [JSON.stringify(fault), fault])).values()];
}

/** What was thrown by a function, or without a signature by the file's top level. */
export function faultOf(cause: unknown, file: string, signature?: Signature): Fault {
  if (isTensorcError(cause)) {
    return {
      reason: cause.reason,
      position: cause.position ?? signature?.position,
      hint: cause.hint,
      isForeign: false,
      severity: "error",
    };
  }
  const action = signature ? `tracing ${signature.name}` : `loading ${displayPath(file)}`;
  return {
    reason: `${action} threw ${String(cause)}`,
    position: signature?.position,
    isForeign: true,
    severity: "error",
  };
}
