import { describeStates, type MachineDescription } from "@scil/sci-base";
import { describeMachines as describeFramework } from "@scil/scif-sas";
import { nexusStates } from "./nexus/states.js";

/** Every state machine of the core, the framework and the host. */
export function describeMachines(): MachineDescription[] {
  return [...describeFramework(), ...describeStates(nexusStates)];
}
