import { cdbAllocationBytes, type ScsiReply, ScsiStatus, type SenseData, SSP_MAX_CDB_BYTES } from "@scil/sas-wire";
import { DataPhase } from "../transport/data-phase.js";
import type { Nexus } from "./nexus.js";

/** One SCSI command, as a device's command table sees it, whatever carried it. Its transport reuses it. */
export class DeviceTask {
  /** Bytes past the command's own length mean nothing. */
  readonly cdb = new Uint8Array(SSP_MAX_CDB_BYTES);

  /** False if it is addressed to a logical unit other than 0, the only one. */
  unitExists = true;
  status: number = ScsiStatus.GOOD;
  sense: SenseData | undefined = undefined;
  /** The place in the device's command table of the entry that runs it; -1 for none. */
  commandIndex = -1;
  /** Where the data that is still to move begins. */
  dataOffsetBytes = 0;

  constructor(
    public nexus: Nexus,
    readonly data: DataPhase = new DataPhase(),
  ) {}

  get failed(): boolean {
    return this.status !== ScsiStatus.GOOD;
  }

  load(nexus: Nexus, frame: Uint8Array, cdbOffset: number, cdbBytes: number): void {
    for (let at = 0; at < cdbBytes; at++) this.cdb[at] = frame[cdbOffset + at] ?? 0;
    this.nexus = nexus;
    this.data.clear();
    this.unitExists = true;
    this.status = ScsiStatus.GOOD;
    this.sense = undefined;
    this.commandIndex = -1;
    this.dataOffsetBytes = 0;
  }

  /** From `finish`: fetches the rest of a parameter list whose header gave its length. */
  receiveRest(totalBytes: number): void {
    const header = this.data.bytes;
    this.data.receive(totalBytes);
    this.data.bytes.set(header);
    this.dataOffsetBytes = header.length;
  }

  fail(sense: SenseData): void {
    this.status = ScsiStatus.CHECK_CONDITION;
    this.sense = sense;
  }

  /** Sends parameter data, cut to the allocation length, or fails. */
  reply(reply: ScsiReply): void {
    if (reply instanceof Uint8Array) this.data.send(reply, cdbAllocationBytes(this.cdb));
    else this.fail(reply);
  }
}
