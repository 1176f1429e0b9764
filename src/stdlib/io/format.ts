/** What a file format provides, and what it is given. formats.ts lists them. */
import type { DType } from "../../ir/dtype.js";
import type { Placement } from "../../runtime/devices/device.js";
import type { HostRows } from "../../runtime/sparse/host-rows.js";
import type { Tensor } from "../../runtime/tensors/tensor.js";
import type { InputFile } from "./input.js";
import type { LoadOptions, SaveOptions } from "./options.js";
import type { OutputFile } from "./output.js";

/** This rank's rows of a sparse matrix of `shape`. The ranks make the matrix together, once all have read theirs. */
export class SparseRows {
  constructor(
    readonly rows: HostRows,
    readonly shape: readonly number[],
    readonly split: 0 | null,
  ) {}
}

export type Loaded = Tensor | Record<string, Tensor> | SparseRows;

export interface FileRequest {
  readonly file: InputFile;
  readonly options: LoadOptions;
  /** Says what share of the work is done. */
  progress(share: number): void;
  /** Of all ranks' warnings of one kind, the first is printed when the load has succeeded. */
  warn(kind: string, message: string): void;
}

export interface LoadRequest extends FileRequest {
  readonly placement: Placement;
}

/** A tensor on its way to a file. */
export interface OutgoingArray {
  readonly name: string;
  readonly dtype: DType;
  readonly shape: readonly number[];
  /** All its elements, row-major, in pieces that are fetched from the ranks as they are asked for. */
  pieces(): AsyncIterable<Uint8Array>;
}

export interface SaveRequest {
  readonly file: OutputFile;
  readonly arrays: readonly OutgoingArray[];
  /** Set if the arrays are the `indptr`, `indices` and `data` of a sparse matrix. */
  readonly sparseShape?: readonly number[];
  readonly options: SaveOptions;
}

/** Every rank reads for itself, and rank 0 alone writes. So a format neither communicates nor handles others' errors. */
export type Reader = (request: LoadRequest) => Promise<Loaded>;
export type Writer = (request: SaveRequest) => Promise<void>;

export interface Format {
  /** For messages, such as "a .npy file". */
  readonly title: string;
  readonly extensions: readonly string[];
  /** Matches the file's first bytes, read as Latin-1. */
  readonly signature?: RegExp;
  /** Set if the format holds named arrays: the name of an array that was given none. */
  readonly defaultName?: string;
  readonly isTable?: boolean;
  readonly holdsSparse?: boolean;
  /** Set if it is read from front to back, and so may be gzipped. */
  readonly isSequential?: boolean;
  /** Imports the format's code, and with it the libraries that it needs. */
  code(): Promise<{ read: Reader; write?: Writer }>;
}
