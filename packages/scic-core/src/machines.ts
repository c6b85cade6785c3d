import { describeStates, type MachineDescription } from "@scil/sci-base";
import { controllerStates } from "./controller/states.js";
import { phyStates } from "./phy/states.js";
import { portStates } from "./port/states.js";
import { abortStates } from "./remote-device/abort-path.js";
import { deviceStates } from "./remote-device/states.js";
import { nodeStates } from "./remote-node/states.js";
import { requestStates } from "./request/states.js";

/** Every state machine of the core. */
export function describeMachines(): MachineDescription[] {
  return [controllerStates, phyStates, portStates, deviceStates, abortStates, nodeStates, requestStates].flatMap(
    describeStates,
  );
}
