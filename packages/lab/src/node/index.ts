export * from "../index.js";
export type { ScenarioOptions, ScenarioResult } from "../scenario/run.js";
export type { BlockKeys, RequestKeys, ResetKind, Scenario, ScenarioStep } from "../scenario/scenario.js";
export type { Violation } from "../scenario/violation.js";
export { type Coverage, coverageOf } from "../soak/coverage.js";
export { openLab, openShelf, type TopologySource } from "./open.js";
export { runScenario } from "./scenario.js";
export { type SeedResult, soakSeed } from "./soak.js";
