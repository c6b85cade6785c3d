import { describeStates, type MachineDescription } from "@scil/sci-base";
import { describeMachines as describeCore } from "@scil/scic-core";
import { controllerStates } from "./controller/states.js";
import { discoveryStates } from "./domain/discovery-states.js";
import { domainStates } from "./domain/states.js";
import { deviceStates } from "./remote-device/states.js";
import { ioRequestStates } from "./request/io-request.js";
import { taskStates } from "./request/task-states.js";
import { clearingStates } from "./smp/clear-affiliations.js";
import { scanStates } from "./smp/discover.js";
import { routingStates } from "./smp/route-table.js";
import { releaseStates } from "./smp/spinup-release.js";
import { targetResetStates } from "./smp/target-reset.js";

/** Every state machine of the core and the framework. */
export function describeMachines(): MachineDescription[] {
  const objects = [controllerStates, domainStates, discoveryStates, deviceStates, ioRequestStates, taskStates];
  const activities = [scanStates, routingStates, releaseStates, clearingStates, targetResetStates];
  return [...describeCore(), ...[...objects, ...activities].flatMap(describeStates)];
}
