import { cdbOpcode, cdbServiceAction } from "./cdb.js";
import { Opcode } from "./opcodes.js";
import { accessKind } from "./reservation-access.js";
import {
  buildCapabilities,
  buildFullStatus,
  buildKeys,
  buildReservation,
  INVALID_ACTION_KEY,
  INVALID_SCOPE_OR_TYPE,
  InAction,
  isRegistering,
  OutAction,
  type OutRequest,
  parseOutRequest,
  type ReservationType,
} from "./reservation-formats.js";
import { type ScsiReply, Sense, type SenseData, SenseKey } from "./sense-conditions.js";

/** An I_T nexus, as reservations know it. A registration outlives the session or connection that made it. */
export interface NexusIdentity {
  /** The same whenever this initiator port comes to this target port, and for no other pair. */
  readonly name: string;
  /** The relative target port identifier. */
  readonly portNumber: number;
  readonly transportId: Uint8Array;
}

/** What reservations need from the transport. A nexus is given by its name, and may be away. */
export interface ReservationPeers {
  raise(name: string, attention: SenseData): void;
  /** Ends the nexus's commands, but never the PREEMPT AND ABORT that asks for this. */
  abortTasks(name: string): void;
}

/** Parameter data, a refusal, RESERVATION CONFLICT, or plain GOOD. */
export type ReservationReply = ScsiReply | "conflict" | undefined;

interface Registration {
  readonly nexus: NexusIdentity;
  readonly key: bigint;
}

const MAX_REGISTRATIONS = 64;
const INVALID_RELEASE: SenseData = { key: SenseKey.ILLEGAL_REQUEST, asc: 0x26, ascq: 0x04 };
const INSUFFICIENT_REGISTRATION_RESOURCES: SenseData = { key: SenseKey.ILLEGAL_REQUEST, asc: 0x55, ascq: 0x04 };

/** The reservations of one logical unit: RESERVE and RELEASE (SPC-2), and persistent ones (SPC-4) for 64 registrants. */
export class Reservations {
  /** Who holds a reservation made by RESERVE(6) or RESERVE(10). */
  private reserver: string | undefined = undefined;
  private persistent: { readonly type: ReservationType; readonly maker: string } | undefined = undefined;
  private readonly registrations = new Map<string, Registration>();
  private generation = 0;

  constructor(private readonly peers: ReservationPeers) {}

  /** Whether a command must end in RESERVATION CONFLICT without starting. Allocates nothing. */
  conflicts(nexus: NexusIdentity, cdb: Uint8Array): boolean {
    const { reserver, persistent } = this;
    if (reserver === undefined && !persistent) return false;
    // These have rules of their own, which `execute` applies.
    if (isReservationCommand(cdb)) return false;
    const kind = accessKind(cdb);
    if (!persistent) return reserver !== nexus.name && kind !== "free";
    if (this.hasAccess(nexus.name)) return false;
    return kind === "write" || (kind === "read" && persistent.type.excludesReads);
  }

  /** Runs a command that fits one of `RESERVATION_FORMATS`. */
  execute(nexus: NexusIdentity, cdb: Uint8Array, parameters: Uint8Array): ReservationReply {
    const opcode = cdbOpcode(cdb);
    if (opcode !== Opcode.PERSISTENT_RESERVE_IN && opcode !== Opcode.PERSISTENT_RESERVE_OUT) {
      return this.reserveOrRelease(nexus.name, opcode === Opcode.RESERVE_6 || opcode === Opcode.RESERVE_10);
    }
    // The two methods do not mix, even for the initiator that sent the RESERVE.
    if (this.reserver !== undefined) return "conflict";
    if (opcode === Opcode.PERSISTENT_RESERVE_IN) return this.report(cdbServiceAction(cdb));
    const request = parseOutRequest(cdb, parameters);
    return "action" in request ? this.change(nexus, request) : request;
  }

  /** Whether the nexus has a registration or a reservation. */
  involves({ name }: NexusIdentity): boolean {
    return this.reserver === name || this.registrations.has(name);
  }

  /** A logical unit reset or a hard reset. Persistent reservations outlast it. */
  reset(): void {
    this.reserver = undefined;
  }

  /** Nothing outlasts the power, as APTPL is not offered. */
  losePower(): void {
    this.reserver = undefined;
    this.persistent = undefined;
    this.registrations.clear();
    this.generation = 0;
  }

  /** An I_T nexus loss. Persistent reservations outlast it. */
  loseNexus({ name }: NexusIdentity): void {
    if (this.reserver === name) this.reserver = undefined;
  }

  private holds(name: string): boolean {
    const { persistent } = this;
    return persistent?.type.sharing === "all-registrants" ? this.registrations.has(name) : persistent?.maker === name;
  }

  private hasAccess(name: string): boolean {
    const { persistent } = this;
    if (!persistent) return false;
    return persistent.type.sharing === "none" ? persistent.maker === name : this.registrations.has(name);
  }

  private reserveOrRelease(name: string, reserves: boolean): ReservationReply {
    // Compatible reservation handling: from one who already has access these succeed, and change nothing.
    if (this.registrations.size > 0) return this.hasAccess(name) ? undefined : "conflict";
    if (this.reserver !== undefined && this.reserver !== name) return reserves ? "conflict" : undefined;
    this.reserver = reserves ? name : undefined;
    return undefined;
  }

  private report(action: number): Uint8Array {
    const { generation, persistent } = this;
    const registrations = [...this.registrations.values()];
    switch (action) {
      case InAction.READ_KEYS:
        return buildKeys(
          generation,
          registrations.map(({ key }) => key),
        );
      case InAction.READ_RESERVATION:
        return buildReservation(generation, this.holderKey(), persistent?.type);
      case InAction.REPORT_CAPABILITIES:
        return buildCapabilities();
      default:
        return buildFullStatus(
          generation,
          registrations.map(({ key, nexus: { name, portNumber, transportId } }) => {
            return { key, portNumber, transportId, held: this.holds(name) ? persistent?.type : undefined };
          }),
        );
    }
  }

  /** Zero stands for all registrants. */
  private holderKey(): bigint {
    const { persistent } = this;
    if (!persistent || persistent.type.sharing === "all-registrants") return 0n;
    return this.registrations.get(persistent.maker)?.key ?? 0n;
  }

  private change(nexus: NexusIdentity, request: OutRequest): ReservationReply {
    const { action, type, reservationKey, actionKey } = request;
    const { name } = nexus;
    const ownKey = this.registrations.get(name)?.key ?? 0n;
    if (action !== OutAction.REGISTER_AND_IGNORE_EXISTING_KEY && reservationKey !== ownKey) return "conflict";
    if (isRegistering(action)) return this.counted(this.register(nexus, actionKey));
    if (ownKey === 0n) return "conflict";
    switch (action) {
      case OutAction.RESERVE:
        return type ? this.reserve(name, type) : INVALID_SCOPE_OR_TYPE;
      case OutAction.RELEASE:
        if (!this.holds(name)) return undefined;
        return type === this.persistent?.type ? this.release(name) : INVALID_RELEASE;
      case OutAction.CLEAR:
        return this.counted(this.clear(name));
      default:
        return this.counted(this.preempt(name, request));
    }
  }

  /** PRGENERATION counts the successful commands that may change registrations. */
  private counted(reply: ReservationReply): ReservationReply {
    if (reply === undefined) this.generation = (this.generation + 1) >>> 0;
    return reply;
  }

  private register(nexus: NexusIdentity, key: bigint): ReservationReply {
    const { name, portNumber, transportId } = nexus;
    const { registrations } = this;
    if (key === 0n) {
      const isOneOfMany = this.persistent?.type.sharing === "all-registrants" && registrations.size > 1;
      if (this.holds(name) && !isOneOfMany) this.release(name);
      registrations.delete(name);
      return undefined;
    }
    if (registrations.size >= MAX_REGISTRATIONS && !registrations.has(name)) return INSUFFICIENT_REGISTRATION_RESOURCES;
    registrations.set(name, { nexus: { name, portNumber, transportId }, key });
    return undefined;
  }

  private reserve(name: string, type: ReservationType): ReservationReply {
    this.persistent ??= { type, maker: name };
    return this.holds(name) && this.persistent.type === type ? undefined : "conflict";
  }

  private release(name: string): undefined {
    if (this.persistent?.type.sharing !== "none") this.tellOthers(name, Sense.RESERVATIONS_RELEASED);
    this.persistent = undefined;
  }

  private clear(name: string): undefined {
    this.tellOthers(name, Sense.RESERVATIONS_PREEMPTED);
    this.registrations.clear();
    this.persistent = undefined;
  }

  private preempt(name: string, { action, type, actionKey }: OutRequest): ReservationReply {
    const before = this.persistent;
    const takesOver = before !== undefined && actionKey === this.holderKey();
    if (actionKey === 0n && !takesOver) return INVALID_ACTION_KEY;
    if (takesOver && !type) return INVALID_SCOPE_OR_TYPE;
    const victims = [...this.registrations].filter(([, { key }]) => actionKey === 0n || key === actionKey);
    if (victims.length === 0) return "conflict";

    for (const [victim] of victims) {
      if (victim !== name || !takesOver) this.registrations.delete(victim);
      if (victim !== name) this.peers.raise(victim, Sense.REGISTRATIONS_PREEMPTED);
    }
    if (takesOver && type) {
      this.persistent = { type, maker: name };
      if (type !== before.type) this.tellOthers(name, Sense.RESERVATIONS_RELEASED);
    } else if (this.registrations.size === 0) {
      this.persistent = undefined;
    }
    if (action === OutAction.PREEMPT_AND_ABORT) for (const [victim] of victims) this.peers.abortTasks(victim);
    return undefined;
  }

  private tellOthers(name: string, attention: SenseData): void {
    for (const other of this.registrations.keys()) if (other !== name) this.peers.raise(other, attention);
  }
}

/** RESERVE, RELEASE, or PERSISTENT RESERVE IN or OUT. */
export function isReservationCommand(cdb: Uint8Array): boolean {
  switch (cdbOpcode(cdb)) {
    case Opcode.RESERVE_6:
    case Opcode.RELEASE_6:
    case Opcode.RESERVE_10:
    case Opcode.RELEASE_10:
    case Opcode.PERSISTENT_RESERVE_IN:
    case Opcode.PERSISTENT_RESERVE_OUT:
      return true;
    default:
      return false;
  }
}
