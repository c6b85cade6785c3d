import {
  buildSynchronizeCacheCdb,
  parseSense,
  type ScsiOutcome,
  ScsiStatus,
  type ScsiTask,
  writeReadWriteCdb,
} from "@scil/sas-wire";
import type { Logger } from "@scil/sci-base";
import type { LabDevice } from "../lab/lab-device.js";
import type { DiskModel } from "./disk-model.js";
import { RESETS, type StepOf } from "./schema.js";
import type { Timeline } from "./timeline.js";

export type Request = StepOf<"read" | "write" | "flush" | "command" | "reset">;

/** A command, and what its outcome means once the model has seen it. */
interface Exchange extends Pick<ScsiTask, "cdb" | "direction" | "data"> {
  judge(outcome: string): string;
}

const NO_DATA = new Uint8Array(0);
const POISON = 0xa5;
/** How many buffers are watched after they were given back. */
const WATCHED_BUFFERS = 256;
const STATUS_NAMES = new Map<number, string>([
  [ScsiStatus.GOOD, "good"],
  [ScsiStatus.BUSY, "busy"],
  [ScsiStatus.TASK_SET_FULL, "busy"],
  [ScsiStatus.RESERVATION_CONFLICT, "conflict"],
]);

/** Sends a scenario's requests, and holds each to its expectation and to the stack's promises. */
export class Traffic {
  readonly inFlight = new Set<{ readonly label: string }>();
  requests = 0;
  private readonly givenBack: Uint8Array[] = [];

  constructor(
    private readonly timeline: Timeline,
    private readonly log: Logger,
  ) {}

  get buffersAreUntouched(): boolean {
    return this.givenBack.every(isPoisoned);
  }

  send(step: Request, device: LabDevice, model: DiskModel | undefined, place: string): void {
    const what = "lba" in step ? `${step.do} ${step.lba}+${step.blocks}` : step.do;
    const request = { label: `${place}: ${what} on ${device.name}` };
    const end = (outcome: string): void => {
      this.log.write("command", device.name, `${what}: ${outcome}`);
      if (!this.inFlight.delete(request)) this.timeline.report("ends-once", `${request.label} ended twice`);
      const met = step.expect === "any" || (step.expect === "error" ? outcome !== "good" : step.expect === outcome);
      if (!met)
        this.timeline.report("expectation", `${request.label} ended as ${outcome}, and ${step.expect} was expected`);
    };
    this.requests++;
    this.inFlight.add(request);
    if (step.do === "reset") {
      device.manage(RESETS[step.kind], (succeeded) => end(succeeded ? "good" : "failed"));
      return;
    }
    const { judge, ...exchange } = this.prepare(step, device, model, request.label);
    const task: ScsiTask = {
      ...exchange,
      timeoutMs: step.timeoutMs,
      done: (result) => {
        const outcome = describe(result, step.do === "command" ? 0 : task.data.length);
        end(this.inFlight.has(request) ? judge(outcome) : outcome);
        this.watch(task.data);
      },
    };
    device.submit(task);
    if (step.abortAfterMs !== undefined) this.timeline.after(step.abortAfterMs, () => device.abort(task));
  }

  private prepare(
    step: Exclude<Request, { do: "reset" }>,
    device: LabDevice,
    model: DiskModel | undefined,
    label: string,
  ): Exchange {
    if (step.do === "command") {
      const { dataIn, dataOut = dataIn } = step;
      const data = typeof dataOut === "number" ? new Uint8Array(dataOut) : Uint8Array.from(dataOut);
      const direction = step.dataOut === undefined ? "in" : "out";
      return {
        cdb: Uint8Array.from(step.cdb),
        direction: data.length > 0 ? direction : "none",
        data,
        judge: (outcome) => outcome,
      };
    }
    const began = model?.now() ?? 0;
    if (step.do === "flush") {
      const judge = (outcome: string): string => {
        if (outcome === "good") model?.flushed(began);
        return outcome;
      };
      return { cdb: buildSynchronizeCacheCdb(), direction: "none", data: NO_DATA, judge };
    }
    const cdb = new Uint8Array(16);
    writeReadWriteCdb(cdb, step.do, step.lba, step.blocks, step.do === "write" && step.fua);
    if (step.do === "write" && model) {
      const { write, data } = model.beginWrite(step.lba, step.blocks, step.fua);
      const judge = (outcome: string): string => {
        model.endWrite(write, outcome === "good");
        return outcome;
      };
      return { cdb, direction: "out", data, judge };
    }
    const data = new Uint8Array(step.blocks * device.blockSize).fill(POISON);
    const judge = (outcome: string): string => {
      const flaw = outcome === "good" ? model?.judgeRead(step.lba, data, began) : undefined;
      if (flaw && model && began > model.corruptsUntil) this.timeline.report("data", `${label}: ${flaw}`);
      return flaw ? "corrupt" : outcome;
    };
    return { cdb, direction: "in", data, judge };
  }

  private watch(buffer: Uint8Array): void {
    this.givenBack.push(buffer.fill(POISON));
    const oldest = this.givenBack.length > WATCHED_BUFFERS ? this.givenBack.shift() : undefined;
    if (oldest && !isPoisoned(oldest)) this.timeline.report("stray-dma", "a buffer changed after it was given back");
  }
}

function isPoisoned(buffer: Uint8Array): boolean {
  for (let at = 0; at < buffer.length; at++) if (buffer[at] !== POISON) return false;
  return true;
}

function describe({ delivery, status, sense, transferredBytes }: ScsiOutcome, wantedBytes: number): string {
  if (delivery !== "completed") return delivery;
  if (status === ScsiStatus.GOOD && transferredBytes < wantedBytes) return "short-transfer";
  const parsed = parseSense(sense);
  const hex = (code: number): string => code.toString(16).padStart(2, "0");
  return (
    STATUS_NAMES.get(status) ??
    (parsed ? `${parsed.key.toString(16)}/${hex(parsed.asc)}/${hex(parsed.ascq)}` : "failed")
  );
}
