import type { DataDirection, Delivery, ScsiOutcome, ScsiTask } from "@scil/sas-wire";
import { Pool } from "@scil/sci-base";
import type { Io, IoResult } from "@scil/scif-sas";
import type { Nexus } from "./nexus/nexus.js";

const EMPTY = new Uint8Array(0);

/** A user's task, and what the host has been through with it. */
export class Command implements Io, ScsiOutcome {
  task: ScsiTask | undefined = undefined;
  cdb: Uint8Array = EMPTY;
  direction: DataDirection = "none";
  data: Uint8Array = EMPTY;
  /** Set while the framework has the command. */
  nexus: Nexus | undefined = undefined;
  /** Its place in that nexus's list of active commands. */
  slot = 0;
  deadlineMs = 0;
  /** One of the host's own questions to a device. It is never retried after a recovery. */
  probing = false;
  overdue = false;
  aborted = false;
  timeouts = 0;
  retries = 0;
  busyRetries = 0;
  delivery: Delivery = "completed";
  status = 0;
  sense: Uint8Array = EMPTY;
  transferredBytes = 0;

  constructor(private readonly pool: Pool<Command>) {}

  assign(task: ScsiTask, probing: boolean): this {
    this.task = task;
    this.cdb = task.cdb;
    this.direction = task.direction;
    this.data = task.data;
    this.probing = probing;
    this.overdue = false;
    this.aborted = false;
    this.timeouts = 0;
    this.retries = 0;
    this.busyRetries = 0;
    return this;
  }

  done(result: IoResult): void {
    this.nexus?.commandEnded(this, result);
  }

  finish(delivery: Delivery, status = 0, sense: Uint8Array = EMPTY, transferredBytes = 0): void {
    const { task } = this;
    this.delivery = delivery;
    this.status = status;
    this.sense = sense;
    this.transferredBytes = transferredBytes;
    this.task = undefined;
    this.data = EMPTY;
    try {
      task?.done(this);
    } catch (error) {
      // The user's mistake surfaces as an uncaught exception, and not halfway through a completion pass.
      queueMicrotask(() => {
        throw error;
      });
    }
    this.pool.give(this);
  }
}

/** Each device's queue has a bound, so this needs none of its own. */
export function createCommandPool(): Pool<Command> {
  const pool: Pool<Command> = new Pool(Number.POSITIVE_INFINITY, () => new Command(pool));
  return pool;
}
