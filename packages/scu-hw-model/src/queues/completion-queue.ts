import { withCycle } from "../abi/completion-entry.js";
import {
  completionPointerCycle,
  completionPointerIndex,
  completionQueueEnabled,
  completionQueueEntries,
  encodeCompletionPut,
  Smu,
} from "../abi/smu-registers.js";
import type { HostMemory } from "../controller/host-memory.js";
import type { RegisterFile } from "../controller/register-file.js";

/** The ring in host memory through which the controller says everything. */
export class CompletionQueue {
  /** Entries written since the interrupt was last raised. */
  unannounced = 0;

  constructor(
    private readonly smu: RegisterFile,
    private readonly memory: HostMemory,
  ) {}

  get empty(): boolean {
    return this.pointersMeet(0);
  }

  get hasRoom(): boolean {
    return completionQueueEnabled(this.smu.get(Smu.COMPLETION_GET)) && !this.pointersMeet(1);
  }

  put(entry: number): void {
    const { smu } = this;
    const pointer = smu.get(Smu.COMPLETION_PUT);
    const index = completionPointerIndex(pointer);
    const cycle = completionPointerCycle(pointer);
    this.memory.write(
      smu.get(Smu.COMPLETION_QUEUE_HIGH),
      smu.get(Smu.COMPLETION_QUEUE_LOW),
      index,
      withCycle(entry, cycle),
    );
    const wraps = index + 1 >= completionQueueEntries(smu.get(Smu.COMPLETION_CONTROL));
    smu.set(Smu.COMPLETION_PUT, wraps ? encodeCompletionPut(0, cycle ^ 1) : encodeCompletionPut(index + 1, cycle));
    this.unannounced++;
  }

  private pointersMeet(lapsApart: 0 | 1): boolean {
    const get = this.smu.get(Smu.COMPLETION_GET);
    const put = this.smu.get(Smu.COMPLETION_PUT);
    return (
      completionPointerIndex(get) === completionPointerIndex(put) &&
      (completionPointerCycle(get) ^ completionPointerCycle(put)) === lapsApart
    );
  }
}
