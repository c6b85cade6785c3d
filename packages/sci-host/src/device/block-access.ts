import {
  buildSynchronizeCacheCdb,
  type DataDirection,
  type LogicalUnit,
  ScsiStatus,
  type ScsiTask,
  type TaskSetFunction,
  writeReadWriteCdb,
} from "@scil/sas-wire";
import { DeliveryError, ScsiError } from "../errors.js";

/** What every command of the promise interface can be given. */
export interface IoOptions {
  /** For each attempt. The default is 30 s. */
  readonly timeoutMs?: number | undefined;
  /** Takes the command back. The promise rejects with the signal's reason, once nothing can touch the buffer. */
  readonly signal?: AbortSignal | undefined;
}

/** The data phase of a raw command: in, out or none. */
export interface CommandOptions extends IoOptions {
  /** The size of the buffer for the device's data. */
  readonly dataIn?: number | undefined;
  readonly dataOut?: Uint8Array | undefined;
}

/** A device's answer to a raw command. */
export interface CommandResult {
  /** The SCSI status. */
  readonly status: number;
  /** Empty unless the device sent sense data. */
  readonly sense: Uint8Array;
  /** As much as the device sent. */
  readonly data: Uint8Array;
}

const NO_DATA = new Uint8Array(0);
/** A longer read or write goes as several commands, one after another. */
const PIECE_BYTES = 8 * 1024 * 1024;

/** The promise interface of a logical unit. */
export abstract class BlockAccess implements LogicalUnit {
  abstract readonly blockSize: number;
  /** The callback interface, which allocates nothing. The task's `done` is called once, and never inside this call. */
  abstract submit(task: ScsiTask): void;
  /** Asks for a submitted task back. It ends soon as "aborted", unless it completes first. */
  abstract abort(task: ScsiTask): void;
  /** `reset`, with a callback. */
  abstract manage(taskFunction: TaskSetFunction, done: (succeeded: boolean) => void): void;

  /** Rejects with a ScsiError or a DeliveryError. `into` is used in place of a new buffer. */
  async read(lba: number, blocks: number, options: IoOptions & { into?: Uint8Array } = {}): Promise<Uint8Array> {
    checkWhole("a block count", blocks);
    const lengthBytes = blocks * this.blockSize;
    const { into = new Uint8Array(lengthBytes) } = options;
    if (into.length < lengthBytes)
      throw new RangeError(`${blocks} blocks need ${lengthBytes} bytes, not ${into.length}`);
    const data = into.length === lengthBytes ? into : into.subarray(0, lengthBytes);
    await this.transfer("read", lba, data, false, options);
    return data;
  }

  /** With `fua`, the data is durable when the promise resolves. */
  write(lba: number, data: Uint8Array, options: IoOptions & { fua?: boolean } = {}): Promise<void> {
    return this.transfer("write", lba, data, options.fua ?? false, options);
  }

  /** Makes every completed write durable. */
  async flush(options: IoOptions = {}): Promise<void> {
    const { status, sense } = await this.execute(buildSynchronizeCacheCdb(), "none", NO_DATA, options);
    if (status !== ScsiStatus.GOOD) throw new ScsiError(status, sense);
  }

  /** Sends any command, and resolves with whatever status the device gives. Rejects with a DeliveryError if none. */
  async command(cdb: Uint8Array | readonly number[], options: CommandOptions = {}): Promise<CommandResult> {
    const { dataIn = 0, dataOut } = options;
    checkWhole("dataIn", dataIn);
    if (dataIn > 0 && dataOut) throw new RangeError("a command has dataIn or dataOut, not both");
    const direction = dataIn > 0 ? "in" : dataOut?.length ? "out" : "none";
    const buffer = dataOut ?? new Uint8Array(dataIn);
    const { status, sense, transferredBytes } = await this.execute(Uint8Array.from(cdb), direction, buffer, options);
    return { status, sense, data: direction === "in" ? buffer.subarray(0, transferredBytes) : NO_DATA };
  }

  /** Ends every command of the device, by a task management function or a hard reset. Resolves with whether it worked. */
  reset(taskFunction: TaskSetFunction = "LOGICAL_UNIT_RESET"): Promise<boolean> {
    return new Promise((resolve) => this.manage(taskFunction, resolve));
  }

  private async transfer(
    kind: "read" | "write",
    lba: number,
    data: Uint8Array,
    fua: boolean,
    options: IoOptions,
  ): Promise<void> {
    const { blockSize } = this;
    checkWhole("an LBA", lba);
    if (blockSize === 0) throw new RangeError("the device has no blocks to read or write");
    if (data.length % blockSize !== 0) {
      throw new RangeError(`a write is whole blocks of ${blockSize} bytes, not ${data.length} bytes`);
    }
    const pieceBytes = PIECE_BYTES - (PIECE_BYTES % blockSize);
    for (let offset = 0; offset < data.length; offset += pieceBytes) {
      const piece = data.length <= pieceBytes ? data : data.subarray(offset, offset + pieceBytes);
      const cdb = new Uint8Array(16);
      writeReadWriteCdb(cdb, kind, lba + offset / blockSize, piece.length / blockSize, fua);
      const { status, sense, transferredBytes } = await this.execute(
        cdb,
        kind === "read" ? "in" : "out",
        piece,
        options,
      );
      if (status !== ScsiStatus.GOOD) throw new ScsiError(status, sense);
      if (transferredBytes !== piece.length) throw new DeliveryError("short-transfer");
    }
  }

  private execute(
    cdb: Uint8Array,
    direction: DataDirection,
    data: Uint8Array,
    { timeoutMs, signal }: IoOptions,
  ): Promise<{ status: number; sense: Uint8Array; transferredBytes: number }> {
    return new Promise((resolve, reject) => {
      if (timeoutMs !== undefined && !(timeoutMs > 0 && Number.isFinite(timeoutMs))) {
        throw new RangeError(`timeoutMs is a positive number, not ${timeoutMs}`);
      }
      signal?.throwIfAborted();
      const abort = (): void => this.abort(task);
      const task: ScsiTask = {
        cdb,
        direction,
        data,
        timeoutMs,
        done({ delivery, status, sense, transferredBytes }): void {
          signal?.removeEventListener("abort", abort);
          if (delivery === "completed") resolve({ status, sense, transferredBytes });
          else reject(signal?.aborted ? signal.reason : new DeliveryError(delivery));
        },
      };
      this.submit(task);
      signal?.addEventListener("abort", abort);
    });
  }
}

function checkWhole(what: string, value: number): void {
  if (!Number.isSafeInteger(value) || value < 0) throw new RangeError(`${what} is a whole number from 0, not ${value}`);
}
