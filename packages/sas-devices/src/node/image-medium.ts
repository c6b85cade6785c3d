import { spawnSync } from "node:child_process";
import { closeSync, fdatasyncSync, readSync, writeSync } from "node:fs";
import { isAllZero, type Medium, type MediumFailure } from "../media/medium.js";
import { causeOf, errorCode } from "./system-error.js";

/** Below this, zeroing a range is quicker than starting a process to punch it out. */
const PUNCH_FROM_BYTES = 4 * 1024 * 1024;
const PUNCH_TIMEOUT_MS = 20_000;
const ZEROING_STEP_BYTES = 64 * 1024;

/** A raw image file, read and written straight from the caller's buffer. */
export class ImageMedium implements Medium {
  /** True at first, as an earlier process may have left writes in the page cache. */
  private dirty = true;
  private canPunch = process.platform === "linux";
  /** The kernel reports lost writes once, then forgets them; a later flush must not claim that they are safe. */
  private flushFailure: MediumFailure | undefined = undefined;

  constructor(
    private readonly path: string,
    private descriptor: number | undefined,
    readonly sizeBytes: number,
  ) {}

  read(offsetBytes: number, into: Uint8Array): MediumFailure | undefined {
    if (this.descriptor === undefined) return this.failure("read", "it is closed");
    try {
      for (let done = 0; done < into.length; ) {
        const moved = readSync(this.descriptor, into, done, into.length - done, offsetBytes + done);
        if (moved === 0) return this.failure("read", "another program has shortened it");
        done += moved;
      }
      return undefined;
    } catch (error) {
      return this.failure("read", error);
    }
  }

  write(offsetBytes: number, from: Uint8Array): MediumFailure | undefined {
    if (this.descriptor === undefined) return this.failure("write", "it is closed");
    this.dirty = true;
    try {
      for (let done = 0; done < from.length; ) {
        done += writeSync(this.descriptor, from, done, from.length - done, offsetBytes + done);
      }
      return undefined;
    } catch (error) {
      return this.failure("write", error);
    }
  }

  discard(offsetBytes: number, lengthBytes: number): MediumFailure | undefined {
    if (lengthBytes >= PUNCH_FROM_BYTES && this.punchHole(offsetBytes, lengthBytes)) return undefined;
    const buffer = new Uint8Array(Math.min(lengthBytes, ZEROING_STEP_BYTES));
    for (let done = 0; done < lengthBytes; done += buffer.length) {
      const part = buffer.subarray(0, Math.min(buffer.length, lengthBytes - done));
      // Looking first keeps holes from being filled in.
      const failure =
        this.read(offsetBytes + done, part) ??
        (isAllZero(part) ? undefined : this.write(offsetBytes + done, part.fill(0)));
      if (failure) return failure;
    }
    return undefined;
  }

  flush(): MediumFailure | undefined {
    if (this.dirty && this.descriptor !== undefined) {
      try {
        fdatasyncSync(this.descriptor);
        this.dirty = false;
      } catch (error) {
        this.flushFailure = this.failure("flush", error);
      }
    }
    return this.flushFailure;
  }

  close(): MediumFailure | undefined {
    const failure = this.flush();
    const descriptor = this.descriptor;
    this.descriptor = undefined;
    try {
      if (descriptor !== undefined) closeSync(descriptor);
      return failure;
    } catch (error) {
      return failure ?? this.failure("close", error);
    }
  }

  /** Node has no fallocate(2), so util-linux's program is given the open file as its descriptor 3. */
  private punchHole(offsetBytes: number, lengthBytes: number): boolean {
    if (!this.canPunch || this.descriptor === undefined) return false;
    this.dirty = true;
    const { status } = spawnSync(
      "fallocate",
      ["-p", "-o", `${offsetBytes}`, "-l", `${lengthBytes}`, "/proc/self/fd/3"],
      {
        stdio: ["ignore", "ignore", "ignore", this.descriptor],
        timeout: PUNCH_TIMEOUT_MS,
      },
    );
    this.canPunch = status === 0;
    return this.canPunch;
  }

  private failure(action: string, error: unknown): MediumFailure {
    const full = errorCode(error) === "ENOSPC" || errorCode(error) === "EDQUOT";
    return {
      cause: full ? "no-space" : "io",
      message: `${this.path}: cannot ${action} the image: ${causeOf(error)}`,
    };
  }
}
