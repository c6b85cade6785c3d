import {
  cdbLengthBytes,
  type DataDirection,
  type ScsiOutcome,
  type ScsiTask,
  Sense,
  type SenseData,
  SenseKey,
} from "@scil/sas-wire";
import type { BufferPool, PduBuffer } from "../connection/buffer-pool.js";
import type { SessionParameters } from "../login/keys.js";
import type { Pdu } from "../pdu/header.js";
import {
  CDB_BYTES,
  commandAttribute,
  commandExpectedBytes,
  commandReads,
  commandWrites,
  copyCdb,
} from "../pdu/scsi.js";
import { DataOutSequence } from "./data-out.js";
import { Transfer } from "./transfer.js";

const NO_DATA: Uint8Array = new Uint8Array(0);
/** Data that is damaged or out of sequence counts as data that was lost, and fails only its command (RFC 7143, 7.8 and 7.9). */
const PROTOCOL_SERVICE_CRC_ERROR: SenseData = { key: SenseKey.ABORTED_COMMAND, asc: 0x47, ascq: 0x05 };

/** "waiting": for its turn. "receiving": for its data from the initiator. "executing": for the logical unit. */
type TaskState = "free" | "waiting" | "receiving" | "executing";

/** One SCSI command and its data. Reused for command after command. */
export class Task implements ScsiTask {
  cdb = NO_DATA;
  direction: DataDirection = "none";
  data = NO_DATA;

  state: TaskState = "free";
  tag = 0;
  attribute = 0;
  isForLunZero = true;
  isImmediate = false;
  /** An aborted command gets no response. */
  isAborted = false;
  isPlanned = false;
  /** Why the command will fail without reaching the logical unit. */
  refusal: SenseData | undefined;
  r2tCount = 0;
  /** Its share of the session's buffer space. */
  reservedBytes = 0;
  /** Undefined while there is no data. */
  buffer: PduBuffer | undefined;
  readonly transfer = new Transfer();
  readonly dataOut = new DataOutSequence();

  private readonly cdbField = new Uint8Array(CDB_BYTES);
  private readonly cdbViews: Uint8Array[] = [];
  private ended: Promise<void> | undefined;
  private resolveEnded: (() => void) | undefined;

  constructor(
    private readonly pool: BufferPool,
    private readonly onDone: (task: Task, outcome: ScsiOutcome) => void,
  ) {}

  begin(command: Pdu, parameters: SessionParameters): void {
    const reads = commandReads(command);
    const writes = commandWrites(command);
    this.transfer.expect(writes ? "out" : reads ? "in" : "none", commandExpectedBytes(command));
    this.dataOut.begin(command, writes ? this.transfer.expectedBytes : 0, parameters);
    if (command.dataBytes > 0) this.store(command.data(), 0, command.dataBytes);

    copyCdb(command, this.cdbField);
    const cdbBytes = Math.min(cdbLengthBytes(this.cdbField), CDB_BYTES);
    this.cdbViews[cdbBytes] ??= this.cdbField.subarray(0, cdbBytes);
    this.cdb = this.cdbViews[cdbBytes];

    this.state = "waiting";
    this.tag = command.taskTag;
    this.attribute = commandAttribute(command);
    this.isForLunZero = command.isForLunZero;
    this.isImmediate = command.isImmediate;
    this.isAborted = false;
    this.isPlanned = false;
    this.r2tCount = 0;
    this.reservedBytes = 0;
    this.refusal = undefined;
    if (writes && !this.isForLunZero) this.refusal = Sense.LOGICAL_UNIT_NOT_SUPPORTED;
    // Additional headers carry long CDBs and bidirectional lengths, and a ScsiTask has neither.
    else if (command.additionalHeaderBytes > 0) this.refusal = Sense.INVALID_COMMAND_OPERATION_CODE;
    else if (reads && writes) this.refusal = Sense.INVALID_FIELD_IN_COMMAND_INFORMATION_UNIT;
  }

  receiveData(dataOut: Pdu, isDamaged: boolean): void {
    const offset = this.dataOut.receivedBytes;
    if (!this.dataOut.accept(dataOut, isDamaged)) {
      this.refusal ??= PROTOCOL_SERVICE_CRC_ERROR;
      return;
    }
    // A waiting task has no share of the buffer space, so it gets room only for what has come.
    this.store(dataOut.data(), offset, Math.max(this.dataOut.receivedBytes, this.reservedBytes));
  }

  /** Sets `direction` and `data` for the logical unit. */
  prepare(): void {
    const { direction, lengthBytes, fillsBuffer } = this.transfer;
    this.direction = direction;
    if (direction === "in") {
      this.giveBackBuffer();
      this.buffer = this.pool.take(lengthBytes);
      this.data = this.buffer.data(lengthBytes);
      if (!fillsBuffer) this.data.fill(0);
    } else if (this.data.length !== lengthBytes) {
      this.data = this.data.subarray(0, lengthBytes);
    }
  }

  done(outcome: ScsiOutcome): void {
    this.onDone(this, outcome);
  }

  whenEnded(): Promise<void> {
    this.ended ??= new Promise((resolve) => {
      this.resolveEnded = resolve;
    });
    return this.ended;
  }

  end(): void {
    this.giveBackBuffer();
    this.data = NO_DATA;
    this.state = "free";
    this.resolveEnded?.();
    this.ended = undefined;
    this.resolveEnded = undefined;
  }

  private store(segment: Uint8Array, offset: number, roomBytes: number): void {
    if (!this.buffer || this.buffer.capacityBytes < roomBytes) this.moveToBuffer(roomBytes, offset);
    this.data.set(segment, offset);
  }

  private moveToBuffer(roomBytes: number, keptBytes: number): void {
    const buffer = this.pool.take(roomBytes);
    const data = buffer.data(buffer.capacityBytes);
    if (keptBytes > 0) data.set(this.data.subarray(0, keptBytes));
    this.giveBackBuffer();
    this.buffer = buffer;
    this.data = data;
  }

  private giveBackBuffer(): void {
    if (this.buffer) this.pool.give(this.buffer);
    this.buffer = undefined;
  }
}
