export { matmul as sparseProduct } from "tensorc";
export { oneMatrix as prepare } from "./plain/sparse.js";
