import type { LinkRate } from "@scil/sas-wire";
import { TASK_CONTEXT_BYTES, TaskWord } from "./task-context.js";

/** Byte offsets in SCU_BAR of the registers that a controller has one of. */
export const Scu = {
  SCHEDULER_CONTROL: 0x1000,
  FRAME_TABLE_LOW: 0x6000,
  FRAME_TABLE_HIGH: 0x6004,
  FRAME_HEADERS_LOW: 0x6008,
  FRAME_HEADERS_HIGH: 0x600c,
  /** Holds the number of unsolicited frames. */
  FRAME_QUEUE_CONTROL: 0x6010,
  FRAME_PUT: 0x6014,
  FRAME_GET: 0x6018,
  AFE_STATUS: 0xe014,
  TASK_SRAM: 0x200000,
} as const;

/** Bits of SCHEDULER_CONTROL. */
export const SchedulerControl = { ENABLE: 0x01000000, EVENT_TIMERS: 0x02000000 } as const;

/** The bit of AFE_STATUS that says that the analogue front end's clock is stable. */
export const AFE_PLL_LOCKED = 0x1000;

/** The distance between the registers of two phys. */
export const PHY_STRIDE = 0x400;

/** Offsets within one phy's registers: the transport layer, then from 0x80 the link layer. */
export const PhyRegister = {
  TRANSPORT_CONTROL: 0x00,
  /** The remote node that a directly attached SATA device's FISes belong to, or NO_REMOTE_NODE. */
  SATA_NODE: 0x10,
  IDENTIFICATION: 0xa8,
  DEVICE_NAME_HIGH: 0xac,
  DEVICE_NAME_LOW: 0xb0,
  SAS_ADDRESS_HIGH: 0xb4,
  SAS_ADDRESS_LOW: 0xb8,
  PHY_IDENTIFIER: 0xbc,
  HANG_DETECTION_TIMEOUT: 0xd8,
  CONFIGURATION: 0x100,
  SPINUP_CONTROL: 0x144,
  LINK_CONTROL: 0x158,
} as const;

/** The offset in SCU_BAR of a PhyRegister. */
export function phyRegister(phy: number, register: number): number {
  return phy * PHY_STRIDE + register;
}

/** Bits of TRANSPORT_CONTROL. CLEAR_NCQ_TAGS acts when written, and reads as zero. */
export const TransportControl = { CLEAR_NCQ_TAGS: 0x2, WRITE_PREFETCH: 0x8 } as const;

/** Bits of CONFIGURATION. A phy signals while OOB_ENABLE is set and OOB_RESET is clear. */
export const PhyConfiguration = {
  SUSPEND_ENGINE: 0x0800,
  SATA_SPINUP_HOLD: 0x1000,
  HARD_RESET: 0x4000,
  OOB_ENABLE: 0x8000,
  OOB_RESET: 0x20000000,
} as const;

/** The bit of SPINUP_CONTROL that sends NOTIFY (ENABLE SPINUP). */
export const NOTIFY_ENABLE_SPINUP = 0x80000000;

/** IDENTIFICATION is the first dword of the IDENTIFY frame. This one is an end device that initiates every protocol. */
export const INITIATOR_IDENTIFICATION = 0x10000f00;

/** The value of PHY_IDENTIFIER. */
export function encodePhyIdentifier(phy: number): number {
  return phy << 24;
}

/** The value of LINK_CONTROL. */
export function encodeLinkControl(maxRate: LinkRate): number {
  return Math.log2(maxRate / 1.5);
}

/** The highest rate that LINK_CONTROL allows. */
export function linkControlMaxRate(value: number): LinkRate {
  const generation = value & 0x3;
  if (generation === 0) return 1.5;
  return generation === 1 ? 3 : 6;
}

/** The offset of a port's task scheduler control, which holds PortControl bits. */
export function portControlRegister(port: number): number {
  return 0x1010 + 8 * port;
}

/** Bits of a port's task scheduler control. */
export const PortControl = { SUSPEND: 0x1, ENABLE: 0x2 } as const;

/** The offset of the register that holds the index of the port that a phy works for. */
export function phyPortRegister(phy: number): number {
  return 0x1030 + 4 * phy;
}

/** Offsets within a port's entry in the virtual initiator table, which gives its connections their source address. */
export const Viit = { STATUS: 0x0, SAS_ADDRESS_HIGH: 0x4, SAS_ADDRESS_LOW: 0x8 } as const;

/** The offset in SCU_BAR of a Viit register. */
export function viitRegister(port: number, register: number): number {
  return 0x1c00 + 16 * port + register;
}

/** The STATUS of a valid entry for an SSP, SMP and STP initiator. */
export function encodeViitStatus(port: number): number {
  return 0x40007007 | (0x100 << port);
}

/** The offset, in the controller's own copy of a task context, of the number of bytes that the task has moved. */
export function bytesMovedRegister(task: number): number {
  return Scu.TASK_SRAM + task * TASK_CONTEXT_BYTES + TaskWord.DATA_OFFSET * 4;
}
