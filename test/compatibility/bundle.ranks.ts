import { setDefaultDevice } from "tensorc";
import * as bundle from "./format-1/program.tensor.js";
import { callAll } from "./uses.js";

setDefaultDevice("js");

export const calls = () => callAll(bundle);
