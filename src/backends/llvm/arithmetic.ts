/** Operations and conversions on values in registers. */
import { type ScalarType, integerRange, isFloat, kindOf } from "../../ir/dtype.js";
import { normalize, variable } from "../../ir/expr.js";
import { abs, lessEqual, notEqual, select } from "../../ir/ops/index.js";
import type { ScalarOp } from "../../ir/scalar-op.js";
import {
  type Instruction,
  type Register,
  constantText,
  conversion,
  instructions,
  suffix,
  typeName,
  typed,
} from "./instructions.js";
import type { FunctionWriter } from "./writer.js";

export const vector = (type: string, items: readonly (string | number)[]): string =>
  `<${items.map((item) => `${type} ${item}`).join(", ")}>`;

export function literal(value: number | bigint, type: ScalarType, lanes: number): Register {
  const text = constantText(normalize(value, type), type);
  return { text: lanes === 1 ? text : vector(typeName(type), new Array<string>(lanes).fill(text)), type, lanes };
}

export function splat(out: FunctionWriter, value: Register, lanes: number): Register {
  if (value.lanes === lanes) return value;
  const type = typeName(value.type, lanes);
  const first = out.emit(`insertelement ${type} undef, ${typed(value)}, i32 0`);
  return {
    ...value,
    lanes,
    text: out.emit(`shufflevector ${type} ${first}, ${type} undef, <${lanes} x i32> zeroinitializer`),
  };
}

/** A mask as one integer, after its type. */
export function bitsOf(out: FunctionWriter, mask: Register): string {
  return `i${mask.lanes} ${out.emit(`bitcast ${typed(mask)} to i${mask.lanes}`)}`;
}

export function apply(
  out: FunctionWriter,
  { opName }: ScalarOp,
  args: readonly Register[],
  type: ScalarType,
): Register {
  const { type: operandType, lanes } = args[args.length - 1];
  const instruction = instructions[opName](operandType) as Instruction;
  const result = (text: string): Register => ({ text, type, lanes });
  if ("library" in instruction) return result(laneByLane(out, instruction.library, args));
  if ("intrinsic" in instruction) {
    const name = `llvm.${instruction.intrinsic}.${suffix(type, lanes)}`;
    return result(
      out.emit(
        out.call(
          name,
          typeName(type, lanes),
          args.map(({ text }) => [typeName(type, lanes), text]),
        ),
      ),
    );
  }
  const { opcode } = instruction;
  if (opcode === "select") return result(out.emit(`select ${args.map(typed).join(", ")}`));
  if (opcode === "not") return result(out.emit(`xor ${typed(args[0])}, ${literal(-1, type, lanes).text}`));
  return result(out.emit(`${opcode} ${typeName(operandType, lanes)} ${args.map(({ text }) => text).join(", ")}`));
}

function laneByLane(out: FunctionWriter, name: string, args: readonly Register[]): string {
  const [{ type, lanes }] = args;
  const element = typeName(type);
  const call = (texts: readonly string[]): string =>
    out.emit(
      out.call(
        name,
        element,
        texts.map((text) => [element, text]),
        " nounwind",
      ),
    );
  if (lanes === 1) return call(args.map(({ text }) => text));
  let gathered = "undef";
  for (let at = 0; at < lanes; at++) {
    const value = call(args.map((arg) => out.emit(`extractelement ${typed(arg)}, i32 ${at}`)));
    gathered = out.emit(`insertelement ${typeName(type, lanes)} ${gathered}, ${element} ${value}, i32 ${at}`);
  }
  return gathered;
}

export function convert(out: FunctionWriter, value: Register, type: ScalarType): Register {
  const { type: from, lanes } = value;
  if (from === type) return value;
  if (type === "bool") return apply(out, notEqual, [value, literal(0, from, lanes)], type);
  if (isFloat(from) && !isFloat(type)) {
    return saturate(out, value, type);
  }
  const opcode = conversion(from, type);
  return {
    text: opcode ? out.emit(`${opcode} ${typed(value)} to ${typeName(type, lanes)}`) : value.text,
    type,
    lanes,
  };
}

/** LLVM's own saturating conversion goes lane by lane. The plain one is poison out of range, but is not chosen there. */
function saturate(out: FunctionWriter, value: Register, type: ScalarType): Register {
  const { type: from, lanes } = value;
  const [low, high] = integerRange(type);
  const opcode = kindOf(type) === "signed" ? "fptosi" : "fptoui";
  const plain = { text: out.emit(`${opcode} ${typed(value)} to ${typeName(type, lanes)}`), type, lanes };
  const bound = (limit: bigint): Register => literal(limit, from, lanes);
  const clamped = (): Register => {
    const cases: [Register, bigint][] = [
      [apply(out, lessEqual, [value, bound(low)], "bool"), low],
      [apply(out, lessEqual, [bound(high + 1n), value], "bool"), high],
      [apply(out, notEqual, [value, value], "bool"), 0n],
    ];
    return cases.reduce(
      (rest, [holds, result]) => apply(out, select, [holds, literal(result, type, lanes), rest], type),
      plain,
    );
  };
  if (lanes > 1 || type !== "index") return clamped();
  // An index is hardly ever out of range, and an address that waits for three choices holds up its load.
  const slot = out.slotFor(variable("whole", type));
  const keep = (result: Register): void => out.line(`store ${typed(result)}, ptr ${slot}`);
  const magnitude = apply(out, abs, [value], from);
  const isHuge = out.emit(`fcmp uge ${typed(magnitude)}, ${bound(high + 1n).text}`);
  out.branch(
    isHuge,
    () => keep(clamped()),
    () => keep(plain),
    true,
  );
  return { text: out.emit(`load ${typeName(type)}, ptr ${slot}`), type, lanes };
}
