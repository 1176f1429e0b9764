/** Routines, which are written once and called from any kernel. */
import { type Kernel, type Routine, allStatements } from "../ir/kernel.js";
import { Names } from "../ir/names.js";
import { Builder } from "./builder.js";

const written = new Map<string, Routine>();

/** `key` says all that the routine depends on. */
export function routineFor(key: string, write: (code: Builder) => Omit<Routine, "body">): Routine {
  let routine = written.get(key);
  if (!routine) {
    const code = new Builder();
    let head: Omit<Routine, "body"> | undefined;
    const body = code.nested(() => (head = write(code)));
    written.set(key, (routine = { ...(head as Omit<Routine, "body">), body }));
  }
  return routine;
}

/** The routines that these kernels call, each with a name that is no kernel's. */
export function routinesOf(kernels: readonly Kernel[]): Map<Routine, string> {
  const names = new Names<Routine>();
  const statements = kernels.flatMap(({ stages }) => stages.flatMap(({ body }) => allStatements(body)));
  const routines = statements.flatMap(({ statement }) => (statement.kind === "call" ? [statement.routine] : []));
  return new Map(routines.map((routine) => [routine, `r_${names.of(routine)}`]));
}
