// The driver's side of each layout. The silicon's side lies next to it in each file, and is not exported here.

export { Completion, type Suspension, suspensionAfter } from "./completion-codes.js";
export {
  EMPTY_ENTRY,
  EntryType,
  entryCompletion,
  entryCycle,
  entryEvent,
  entryFrame,
  entryFrameIsDamaged,
  entryIndex,
  entryPhy,
  entryType,
} from "./completion-entry.js";
export { encodeRate } from "./connection-rate.js";
export { decodeSpeedEvent, EventType, eventType, type LinkSpeed, ScuEvent } from "./event-codes.js";
export { encodePost, Post } from "./posted-command.js";
export { PHY_COUNT, PORT_COUNT, type RegisterBus, SCU_BAR, SCU_STRIDE, SMU_BAR, SMU_STRIDE } from "./register-bus.js";
export {
  encodeNodeHeader,
  encodeNodeOpen,
  encodeNodeTimeouts,
  NO_REMOTE_NODE,
  NODE_CONTEXT_BYTES,
  NODE_CONTEXT_DWORDS,
  NodeWord,
} from "./remote-node-context.js";
export {
  AFE_PLL_LOCKED,
  bytesMovedRegister,
  encodeLinkControl,
  encodePhyIdentifier,
  encodeViitStatus,
  INITIATOR_IDENTIFICATION,
  NOTIFY_ENABLE_SPINUP,
  PhyConfiguration,
  PhyRegister,
  PortControl,
  phyPortRegister,
  phyRegister,
  portControlRegister,
  SchedulerControl,
  Scu,
  TransportControl,
  Viit,
  viitRegister,
} from "./scu-registers.js";
export {
  type Capacity,
  decodeCapacity,
  encodeCoalescing,
  encodeCompletionControl,
  encodeCompletionGet,
  encodeTaskAssignment,
  Interrupt,
  RAM_INITIALIZED,
  Smu,
  SoftReset,
} from "./smu-registers.js";
export {
  encodeSspTag,
  encodeTaskHeader,
  encodeTaskTarget,
  MAX_TASK_BYTES,
  SasTaskType,
  SataTaskType,
  SglElement,
  SglPair,
  SSP_RESPONSE_BUFFER_BYTES,
  SspFrame,
  sspTag,
  TASK_ABORT_BIT,
  TASK_CONTEXT_BYTES,
  TASK_CONTEXT_DWORDS,
  TaskFlag,
  TaskPriority,
  TaskProtocol,
  TaskWord,
  taskOfSspTag,
} from "./task-context.js";
export {
  encodeFrameGet,
  FRAME_BUFFER_BYTES,
  FRAME_HEADER_BYTES,
  FRAME_TABLE_ENTRY_BYTES,
  FrameWord,
  frameProtocol,
  isAddressFrame,
} from "./unsolicited-frame.js";
