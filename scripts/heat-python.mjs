// Prints the path of a Python that has Heat. Its own PyTorch is large, so it is installed when a race first needs it.
import { HEAT_VENV, pythonIn } from "./requirements.mjs";
import { setUp } from "./set-up.mjs";

if (setUp("bench beside Heat").length > 0) process.exit(1);
console.log(pythonIn(HEAT_VENV));
