export { convolve } from "tensorc";
