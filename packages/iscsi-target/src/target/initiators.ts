import {
  buildIscsiTransportId,
  type NexusIdentity,
  type ReservationPeers,
  Reservations,
  Sense,
  type SenseData,
  toHex,
  UnitAttentions,
} from "@scil/sas-wire";
import { Forwarder } from "./forwarder.js";

/** Beyond this many absent initiators, the one that left first loses its unit attentions, but not its registration. */
const MAX_ABSENT = 128;

/** The two names that make an iSCSI initiator port. */
export interface InitiatorPort {
  readonly initiatorName: string;
  /** Six bytes, or their twelve hexadecimal digits. */
  readonly isid: Uint8Array | string;
}

/** What is kept for an initiator port from one of its sessions to the next. */
export class Initiator extends UnitAttentions implements NexusIdentity {
  readonly portNumber = 1;
  readonly transportId: Uint8Array;
  readonly forwarder = new Forwarder();
  /** Two while a new session reinstates an old one. */
  sessionCount = 0;

  constructor(readonly name: string) {
    super();
    this.transportId = buildIscsiTransportId(new TextEncoder().encode(name));
  }
}

/** The initiators of one target. The disk sees only our adapter, so all that tells them apart is kept here. */
export class Initiators implements ReservationPeers {
  readonly reservations: Reservations = new Reservations(this);
  /** The ends of the aborted commands that the PREEMPT AND ABORT now running must wait for. */
  readonly aborting: Promise<unknown>[] = [];
  private readonly byName = new Map<string, Initiator>();
  private readonly absent = new Set<string>();

  arrive({ initiatorName, isid }: InitiatorPort): Initiator {
    const name = `${initiatorName},i,0x${typeof isid === "string" ? isid : toHex(isid, "")}`.toLowerCase();
    const initiator = this.byName.get(name) ?? new Initiator(name);
    this.byName.set(name, initiator);
    this.absent.delete(name);
    initiator.sessionCount++;
    return initiator;
  }

  /** Only an initiator with something at stake is remembered, and told of the loss when it returns. */
  leave(initiator: Initiator): void {
    const hasStake = this.reservations.involves(initiator);
    if (hasStake) this.loseNexus(initiator);
    if (--initiator.sessionCount > 0) return;
    if (hasStake || !initiator.forwarder.isIdle) this.absent.add(initiator.name);
    else this.byName.delete(initiator.name);
    const [oldest] = this.absent;
    if (oldest === undefined || this.absent.size <= MAX_ABSENT) return;
    this.absent.delete(oldest);
    this.byName.delete(oldest);
  }

  loseNexus(initiator: Initiator): void {
    this.reservations.loseNexus(initiator);
    initiator.raise(Sense.I_T_NEXUS_LOSS_OCCURRED);
  }

  /** Even the initiator that asked for a reset is told of it (SAM). */
  reset(attention: SenseData): void {
    this.reservations.reset();
    for (const initiator of this.byName.values()) initiator.raise(attention);
  }

  others(initiator: Initiator): Initiator[] {
    return [...this.byName.values()].filter((other) => other !== initiator);
  }

  raise(name: string, attention: SenseData): void {
    this.byName.get(name)?.raise(attention);
  }

  abortTasks(name: string): void {
    const ended = this.byName.get(name)?.forwarder.abortAll();
    if (ended) this.aborting.push(ended);
  }
}
