// `node --import tensorc/register main.ts`
import { installLoader } from "./loader/install.js";
import { reportUncaughtErrors } from "./uncaught.js";

installLoader();
reportUncaughtErrors();
