import { tensor } from "tensorc";
import { standardize } from "../../workloads/standardize.tensor.js";

const x = tensor([1, 2, 3, 5, 8, 13], { shape: [3, 2] });
console.log(await standardize(x).toArray());
