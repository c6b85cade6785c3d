import { accessSync, closeSync, constants, openSync, statSync, unlinkSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { ExitStatus, Failure } from "../failure.js";
import { causeOf } from "../system-error.js";

/** A file that is known to be writable before a run, and is left as it was until there is something to write. */
export class OutputFile {
  private descriptor: number | undefined = undefined;
  private failure: string | undefined = undefined;

  /** `inUse` are the run's other files, which this one must not replace. */
  constructor(
    private readonly path: string,
    inUse: readonly (string | undefined)[],
  ) {
    let refusal: string | undefined;
    try {
      refusal = this.check(inUse);
    } catch (error) {
      refusal = causeOf(error);
    }
    if (refusal) throw new Failure(`cannot write ${path}: ${refusal}`, ExitStatus.BAD_USAGE);
  }

  /** Never throws for a full disk, because the stack is its caller. `close` does. */
  write(text: string): void {
    if (this.failure) return;
    try {
      this.descriptor ??= openSync(this.path, "w");
      writeFileSync(this.descriptor, text);
    } catch (error) {
      this.failure = causeOf(error);
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    if (this.failure) throw new Failure(`cannot write ${this.path}: ${this.failure}`);
  }

  private check(inUse: readonly (string | undefined)[]): string | undefined {
    const { path } = this;
    if (inUse.some((other) => other && resolve(other) === resolve(path))) return "the run has another use for it";
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) {
      closeSync(openSync(path, "wx"));
      unlinkSync(path);
      return undefined;
    }
    if (existing.isDirectory()) return "it is a folder";
    // As in `scil serve --report shelf.yaml`, where the flag's own value was forgotten.
    if (/\.ya?ml$/i.test(path)) return "it looks like a topology or a scenario";
    accessSync(path, constants.W_OK);
    return undefined;
  }
}
