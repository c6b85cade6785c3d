import * as wire from "@scil/sas-wire";

const { Opcode, Sense } = wire;
const READS: number[] = [Opcode.READ_6, Opcode.READ_10, Opcode.READ_12, Opcode.READ_16];
const WRITES: number[] = [Opcode.WRITE_6, Opcode.WRITE_10, Opcode.WRITE_12, Opcode.WRITE_16];
const identity = { standard: () => ({ deviceType: 0, vendor: "TEST", product: "RAM", revision: "1" }), pages: {} };

/** A disk in an array, whose commands can be held back or ended in any way. */
export class RamUnit implements wire.LogicalUnit {
  readonly bytes: Uint8Array;
  readonly held: wire.ScsiTask[] = [];
  /** While set, reads and writes collect in `held`. */
  isHolding = false;
  submitted = 0;
  override: ((task: wire.ScsiTask) => Partial<wire.ScsiOutcome> | undefined) | undefined;

  constructor(
    sizeBytes = 32 << 20,
    readonly blockSize = 512,
  ) {
    this.bytes = new Uint8Array(sizeBytes);
  }

  submit(task: wire.ScsiTask): void {
    this.submitted++;
    if (this.isHolding && [...READS, ...WRITES].includes(wire.cdbOpcode(task.cdb))) this.held.push(task);
    else queueMicrotask(() => this.complete(task));
  }

  release(): void {
    this.isHolding = false;
    for (const task of this.held.splice(0)) this.complete(task);
  }

  private complete(task: wire.ScsiTask): void {
    task.done({ ...GOOD, ...(this.override?.(task) ?? this.execute(task)) });
  }

  private execute({ cdb, data }: wire.ScsiTask): Partial<wire.ScsiOutcome> {
    const opcode = wire.cdbOpcode(cdb);
    const disk = { blocks: this.bytes.length / this.blockSize, blockSize: this.blockSize };
    if (READS.includes(opcode) || WRITES.includes(opcode)) {
      if (!wire.isOnDisk(disk, wire.cdbLba(cdb), wire.cdbBlocks(cdb))) return check(Sense.LBA_OUT_OF_RANGE);
      if (data.length !== wire.cdbBlocks(cdb) * this.blockSize) return check(Sense.DATA_PHASE_ERROR);
      const offset = wire.cdbLba(cdb) * this.blockSize;
      if (READS.includes(opcode)) data.set(this.bytes.subarray(offset, offset + data.length));
      else this.bytes.set(data, offset);
      return { transferredBytes: data.length };
    }
    const reply = answer(cdb, disk);
    if (!(reply instanceof Uint8Array)) return check(reply);
    const bytes = wire.cutToAllocation(cdb, reply).subarray(0, data.length);
    data.set(bytes);
    return { transferredBytes: bytes.length };
  }
}

const GOOD = { delivery: "completed", status: 0, sense: new Uint8Array(0), transferredBytes: 0 } as const;

export function check(sense: wire.SenseData): Partial<wire.ScsiOutcome> {
  return { status: wire.ScsiStatus.CHECK_CONDITION, sense: wire.buildSense(sense) };
}

function answer(cdb: Uint8Array, disk: wire.Capacity): wire.ScsiReply {
  switch (wire.cdbOpcode(cdb)) {
    case Opcode.INQUIRY:
      return wire.answerInquiry(cdb, identity, undefined);
    case Opcode.READ_CAPACITY_10:
      return wire.buildCapacity10(disk);
    case Opcode.SERVICE_ACTION_IN_16:
      return wire.cdbServiceAction(cdb) === 0x10 ? wire.buildCapacity16(disk) : Sense.INVALID_FIELD_IN_CDB;
    case Opcode.TEST_UNIT_READY:
    case Opcode.SYNCHRONIZE_CACHE_10:
      return new Uint8Array(0);
    default:
      return Sense.INVALID_COMMAND_OPERATION_CODE;
  }
}
