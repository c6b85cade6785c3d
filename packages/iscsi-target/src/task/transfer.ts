import {
  cdbAllocationBytes,
  cdbBlocks,
  cdbOpcode,
  type DataDirection,
  Opcode,
  parseSense,
  type ScsiOutcome,
  ScsiStatus,
  Sense,
  type SenseData,
  SenseKey,
  setCdbBlocks,
} from "@scil/sas-wire";
import { Limit } from "../limits.js";
import { NO_BLOCK_SIZE } from "../target/target.js";

/** Parameter data is fetched this far beyond what the initiator expects, to learn the size of an overflow. */
const PARAMETER_DATA_BYTES = 0x10000;

/** The direction of a command whose CDB counts the blocks that it moves; "none" for any other. */
export function blockDirection(cdb: Uint8Array): DataDirection {
  switch (cdbOpcode(cdb)) {
    case Opcode.READ_6:
    case Opcode.READ_10:
    case Opcode.READ_12:
    case Opcode.READ_16:
      return "in";
    case Opcode.WRITE_6:
    case Opcode.WRITE_10:
    case Opcode.WRITE_12:
    case Opcode.WRITE_16:
    case Opcode.WRITE_AND_VERIFY_10:
    case Opcode.WRITE_AND_VERIFY_12:
    case Opcode.WRITE_AND_VERIFY_16:
    case Opcode.ORWRITE_16:
      return "out";
    default:
      return "none";
  }
}

/** Reconciles the length that a CDB asks for with the length that the initiator expects (RFC 7143, 11.4.5). */
export class Transfer {
  /** What the initiator said. */
  expectedDirection: DataDirection = "none";
  expectedBytes = 0;
  /** What the logical unit is given. */
  direction: DataDirection = "none";
  lengthBytes = 0;
  /** The CDB's own length, if it counts blocks of a known size; otherwise -1. */
  private blockBytes = -1;

  /** A read of blocks fills its buffer or fails. Other commands might report more than they wrote. */
  get fillsBuffer(): boolean {
    return this.blockBytes >= 0;
  }

  expect(direction: DataDirection, lengthBytes: number): void {
    this.expectedDirection = direction;
    this.expectedBytes = direction === "none" ? 0 : lengthBytes;
    this.direction = "none";
    this.lengthBytes = 0;
    this.blockBytes = -1;
  }

  /** Settles `direction` and `lengthBytes`, or gives the reason to refuse the command. May shorten the CDB's count. */
  plan(cdb: Uint8Array, blockSize: number): SenseData | undefined {
    const direction = blockDirection(cdb);
    if (direction === "out" && this.expectedDirection === "in" && this.expectedBytes > 0) {
      return Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT;
    }
    // An initiator that flags a read as a write has room for none of its data, so all of it overflows.
    if (direction === "in" && this.expectedDirection === "out") this.expect("in", 0);
    if (direction === "none" || blockSize === NO_BLOCK_SIZE) return this.planParameters(cdb);

    this.blockBytes = cdbBlocks(cdb) * blockSize;
    if (direction === "in" || this.blockBytes <= this.expectedBytes) return this.settle(direction, this.blockBytes);
    if (this.blockBytes > Limit.transferBytes) return Sense.INVALID_FIELD_IN_CDB;
    // A write that overflows stores the whole blocks that the initiator has, and reports the rest as its residual.
    const blocks = Math.floor(this.expectedBytes / blockSize);
    if (!setCdbBlocks(cdb, blocks)) return Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT;
    return this.settle("out", blocks * blockSize);
  }

  /** How much data the command had to move, which may be more or less than the initiator expected. */
  movedBytes({ status, sense, transferredBytes }: ScsiOutcome): number {
    const reportedBytes = Math.min(transferredBytes, this.lengthBytes);
    if (!this.fillsBuffer) return reportedBytes;
    // After a failure nothing says which of the blocks arrived, so none is sent.
    if (status !== ScsiStatus.GOOD && parseSense(sense)?.key !== SenseKey.RECOVERED_ERROR) return 0;
    return reportedBytes === this.lengthBytes ? this.blockBytes : reportedBytes;
  }

  private planParameters(cdb: Uint8Array): SenseData | undefined {
    const allocationBytes = this.expectedDirection === "out" ? undefined : cdbAllocationBytes(cdb);
    if (allocationBytes === undefined) return this.settle(this.expectedDirection, this.expectedBytes);
    const wantedBytes = Math.max(this.expectedBytes, PARAMETER_DATA_BYTES);
    return this.settle("in", Math.min(allocationBytes, wantedBytes, Limit.transferBytes));
  }

  private settle(direction: DataDirection, lengthBytes: number): SenseData | undefined {
    if (lengthBytes > Limit.transferBytes) return Sense.INVALID_FIELD_IN_CDB;
    this.direction = lengthBytes === 0 ? "none" : direction;
    this.lengthBytes = lengthBytes;
    return undefined;
  }
}
