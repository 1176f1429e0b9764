export { lossCurve } from "./curve.js";
export { type EvalOptions, evalModel } from "./evaluate.js";
export type { History, Status, StepReport, TrainOptions } from "./options.js";
export { type TrainingState, prepareTraining, syncGrads, trainStep, update } from "./own-loop.js";
export { defaultGradCalc } from "./step.js";
export { train } from "./train.js";
