/** The file formats, and how a file is matched with one. */
/* eslint-disable no-control-regex -- signatures are binary */
import { TensorcError } from "../../ir/error.js";
import type { Format } from "./format.js";
import { type InputFile, extensionOf, readAt } from "./input.js";

const table: Format = {
  title: "a text table",
  extensions: [".csv", ".tsv", ".tab", ".txt"],
  isTable: true,
  isSequential: true,
  code: () => import("./table/index.js"),
};

const formats: readonly Format[] = [
  {
    title: "a .npy file",
    extensions: [".npy"],
    signature: /^\x93NUMPY/,
    isSequential: true,
    code: () => import("./formats/npy.js"),
  },
  {
    title: "a .npz file",
    extensions: [".npz"],
    signature: /^PK(\x03\x04|\x05\x06)/,
    defaultName: "arr_0",
    holdsSparse: true,
    code: () => import("./formats/npz.js"),
  },
  {
    title: "an HDF5 file",
    extensions: [".h5", ".hdf5"],
    signature: /^(.{512})?\x89HDF\r\n\x1a\n/s,
    defaultName: "data",
    code: () => import("./formats/hdf5.js"),
  },
  {
    title: "a .safetensors file",
    extensions: [".safetensors"],
    signature: /^.{4}\0{4}\{/s,
    defaultName: "data",
    code: () => import("./formats/safetensors.js"),
  },
  {
    title: "an IDX file",
    extensions: [],
    signature: /^\0\0[\x08\x09\x0b-\x0e]/,
    isSequential: true,
    code: () => import("./formats/idx.js"),
  },
  {
    title: "a Matrix Market file",
    extensions: [".mtx", ".mm"],
    signature: /^(\xef\xbb\xbf)?\s*%+\s*MatrixMarket\b/i,
    isSequential: true,
    holdsSparse: true,
    code: () => import("./matrix-market/index.js"),
  },
  table,
];

/** Files that people may try, which would otherwise get a puzzling error or pass for a table. */
const foreignSignatures: readonly (readonly [RegExp, string])[] = [
  [/^\x80[\x02-\x05]/, "a Python pickle"],
  [/^PAR1[\0-\x1f]/, "a Parquet file"],
  [/^\xd0\xcf\x11\xe0/, "an Excel workbook"],
  [/^(BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)/, "compressed with something other than gzip"],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer, and not the data that it points to"],
];

const SIGNATURE_BYTES = 520;

const formatNamedBy = (path: string): Format | undefined =>
  formats.find(({ extensions }) => extensions.includes(extensionOf(path)));

/** The content decides, and failing that the name. */
export async function formatToRead(file: InputFile): Promise<Format> {
  const head = (await readAt(file.content, 0, SIGNATURE_BYTES)).toString("latin1");
  if (head === "") throw new TensorcError("the file is empty");
  const signed = formats.find(({ signature }) => signature?.test(head));
  const foreign = foreignSignatures.find(([signature]) => signature.test(head));
  if (!signed && foreign) throw new TensorcError(`it is ${foreign[1]}, which io.load does not read`);
  return signed ?? formatNamedBy(file.path) ?? table;
}

export function formatToWrite(path: string): Format {
  const format = formatNamedBy(path);
  if (format) return format;
  const known = formats.flatMap(({ extensions }) => extensions).join(", ");
  throw new TensorcError(`the format follows from the name, which must end in one of ${known}`);
}
