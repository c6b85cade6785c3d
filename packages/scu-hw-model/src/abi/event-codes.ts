import type { LinkRate } from "@scil/sas-wire";

/** The families of events. BROADCAST and LINK are about a phy; types 4 to 6 about a remote node. */
export const EventType = {
  SMU_ERROR: 0x0,
  BROADCAST: 0x2,
  LINK: 0x3,
  SUSPENDED_TX: 0x4,
  SUSPENDED_TX_RX: 0x5,
  NODE_OPERATION: 0x6,
  SCHEDULER: 0x7,
  BAD_COMMAND: 0x8,
  POST_QUEUE_ERROR: 0x9,
  FATAL_MEMORY_ERROR: 0xf,
} as const;

/** Events, each as its EventType times 0x100 plus its specifier. */
export const ScuEvent = {
  BROADCAST_CHANGE: 0x201,
  HARD_RESET_SENT: 0x312,
  HARD_RESET_RECEIVED: 0x313,
  IDENTIFY_TIMEOUT: 0x315,
  LINK_FAILURE: 0x316,
  SATA_SPINUP_HOLD: 0x317,
  SAS_1_5_GBPS: 0x319,
  SAS_3_GBPS: 0x31b,
  SAS_6_GBPS: 0x31d,
  SATA_1_5_GBPS: 0x31f,
  SATA_3_GBPS: 0x321,
  SATA_6_GBPS: 0x323,
  SAS_PHY_DETECTED: 0x324,
  SATA_PHY_DETECTED: 0x325,
  HARDWARE_SUSPENDED_TX: 0x400,
  DRIVER_SUSPENDED_TX: 0x420,
  HARDWARE_SUSPENDED_TX_RX: 0x500,
  DRIVER_SUSPENDED_TX_RX: 0x520,
  NODE_RESUMED: 0x600,
  NEXUS_TIMER_ENABLED: 0x601,
  NEXUS_TIMER_DISABLED: 0x602,
  NODE_POSTED: 0x603,
  NODE_INVALIDATED: 0x604,
  NEXUS_TIMEOUT: 0x702,
  BAD_COMMAND: 0x800,
  FATAL_MEMORY_ERROR: 0xf00,
} as const;

/** One of EventType. */
export function eventType(event: number): number {
  return event >>> 8;
}

/** The protocol and rate that a link has settled on. */
export interface LinkSpeed {
  readonly protocol: "sas" | "sata";
  readonly rate: LinkRate;
}

const SPEED_EVENTS = {
  sas: { 1.5: ScuEvent.SAS_1_5_GBPS, 3: ScuEvent.SAS_3_GBPS, 6: ScuEvent.SAS_6_GBPS },
  sata: { 1.5: ScuEvent.SATA_1_5_GBPS, 3: ScuEvent.SATA_3_GBPS, 6: ScuEvent.SATA_6_GBPS },
} as const;

/** The event that reports a speed. */
export function encodeSpeedEvent({ protocol, rate }: LinkSpeed): number {
  return SPEED_EVENTS[protocol][rate];
}

/** The speed that an event reports, if it reports one. The code below each is the same with spread-spectrum clocking. */
export function decodeSpeedEvent(event: number): LinkSpeed | undefined {
  for (const protocol of ["sas", "sata"] as const) {
    for (const rate of [1.5, 3, 6] as const) {
      if (SPEED_EVENTS[protocol][rate] === (event | 1)) return { protocol, rate };
    }
  }
  return undefined;
}
