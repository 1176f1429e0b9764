export { matmul as sparseSparse } from "tensorc";
export { twoMatrices as prepare } from "./plain/sparse.js";
