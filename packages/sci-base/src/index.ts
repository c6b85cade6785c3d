export { Fifo } from "./fifo.js";
export { invariant } from "./invariant.js";
export { type CommandStep, type LogEntry, Logger, type LogKind } from "./logger.js";
export { Pool } from "./pool.js";
export { Random } from "./random.js";
export type {
  ControllerState,
  DomainState,
  PhyState,
  PortState,
  RemoteDeviceState,
  RequestState,
} from "./state-machine/base-states.js";
export type { StateDeclaration, StateSet, SubStateSet, SuperStateDeclaration } from "./state-machine/declaration.js";
export { describeStates, type MachineDescription, type StateSetOutline } from "./state-machine/describe.js";
export { type StateChange, StateMachine, type StateObserver } from "./state-machine/state-machine.js";
export type { Status } from "./status.js";
export type { Clock, Timer } from "./time/clock.js";
export { inNextTurn } from "./time/next-turn.js";
export { VirtualClock } from "./time/virtual-clock.js";
export { WallClock } from "./time/wall-clock.js";
