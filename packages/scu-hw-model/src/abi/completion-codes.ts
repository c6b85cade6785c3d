import { TaskProtocol } from "./task-context.js";

/** How a task ended. Some codes mean one thing for SSP and another for STP or SMP, and so have two names. */
export const Completion = {
  GOOD: 0x00,
  RAW_FRAME_ERROR: 0x08,
  /** SSP: the RESPONSE unit is at the task's response address. */
  CHECK_RESPONSE: 0x14,
  COMMAND_NAK: 0x16,
  ACK_NAK_TIMEOUT: 0x17,
  SATA_R_ERR: 0x17,
  LINK_PROTOCOL_ERROR: 0x18,
  SATA_SYNC_ESCAPE: 0x19,
  SATA_LINK_LOST: 0x1a,
  BREAK_RECEIVED: 0x1b,
  UNEXPECTED_XFER_RDY: 0x1c,
  XFER_RDY_TOO_LONG: 0x1e,
  BAD_FIS_LENGTH: 0x1e,
  DMA_ERROR: 0x1f,
  OFFSET_ERROR: 0x20,
  PAYLOAD_TOO_LONG: 0x21,
  EXCESS_DATA: 0x22,
  LINK_FAILURE: 0x23,
  UNEXPECTED_FIS: 0x24,
  /** SSP: GOOD status before all the data had moved. The RESPONSE unit is written, and the count is in the task SRAM. */
  EARLY_RESPONSE: 0x25,
  SMP_RESPONSE_TIMEOUT: 0x26,
  DMA_SETUP_DIRECTION_ERROR: 0x27,
  SMP_FRAME_TYPE_ERROR: 0x28,
  SMP_RECEIVE_ERROR: 0x29,
  RESPONSE_LENGTH_ERROR: 0x2a,
  UNEXPECTED_DATA: 0x2b,
  OPEN_FAILED: 0x2c,
  UNEXPECTED_SET_DEVICE_BITS: 0x2d,
  /** STP: a Register FIS with ERR ended a DMA command. The FIS itself is an unsolicited frame. */
  REGISTER_FIS_ERROR: 0x2e,
  SET_DEVICE_BITS_ERROR: 0x2f,
  ABORTED: 0x30,
  REJECT_WRONG_DESTINATION: 0x34,
  REJECT_RESERVED_ABANDON_1: 0x35,
  REJECT_RESERVED_ABANDON_2: 0x36,
  REJECT_RESERVED_ABANDON_3: 0x37,
  REJECT_BAD_DESTINATION: 0x38,
  REJECT_ZONE_VIOLATION: 0x39,
  INVALID_NODE: 0x3c,
  REJECT_STP_RESOURCES_BUSY: 0x3d,
  REJECT_PROTOCOL_NOT_SUPPORTED: 0x3e,
  REJECT_RATE_NOT_SUPPORTED: 0x3f,
} as const;

/** What a suspended remote node does not do: start outgoing work, or that and accept incoming work as well. */
export type Suspension = "TX" | "TX_RX";

const ADDRESS_REJECTS = [
  Completion.REJECT_WRONG_DESTINATION,
  Completion.REJECT_RESERVED_ABANDON_1,
  Completion.REJECT_RESERVED_ABANDON_2,
  Completion.REJECT_RESERVED_ABANDON_3,
  Completion.REJECT_BAD_DESTINATION,
  Completion.REJECT_ZONE_VIOLATION,
];

const OPEN_REJECTS: readonly number[] = [
  ...ADDRESS_REJECTS,
  Completion.REJECT_STP_RESOURCES_BUSY,
  Completion.REJECT_PROTOCOL_NOT_SUPPORTED,
  Completion.REJECT_RATE_NOT_SUPPORTED,
];

const SUSPENDING: Readonly<Record<number, Readonly<Record<Suspension, readonly number[]>>>> = {
  [TaskProtocol.SMP]: { TX: ADDRESS_REJECTS, TX_RX: [] },
  [TaskProtocol.SSP]: { TX: [...OPEN_REJECTS, Completion.RAW_FRAME_ERROR, Completion.LINK_FAILURE], TX_RX: [] },
  [TaskProtocol.STP]: {
    TX: [
      ...OPEN_REJECTS,
      Completion.RAW_FRAME_ERROR,
      Completion.SATA_R_ERR,
      Completion.LINK_PROTOCOL_ERROR,
      Completion.REGISTER_FIS_ERROR,
      Completion.SET_DEVICE_BITS_ERROR,
    ],
    TX_RX: [
      Completion.SATA_SYNC_ESCAPE,
      Completion.SATA_LINK_LOST,
      Completion.BREAK_RECEIVED,
      Completion.BAD_FIS_LENGTH,
      Completion.PAYLOAD_TOO_LONG,
      Completion.LINK_FAILURE,
      Completion.UNEXPECTED_FIS,
      Completion.UNEXPECTED_SET_DEVICE_BITS,
    ],
  },
};

/** How the hardware suspends the remote node after this completion, if it does. Its event follows the completion. */
export function suspensionAfter(protocol: number, code: number): Suspension | undefined {
  const codes = SUSPENDING[protocol];
  if (codes?.TX.includes(code)) return "TX";
  return codes?.TX_RX.includes(code) ? "TX_RX" : undefined;
}
