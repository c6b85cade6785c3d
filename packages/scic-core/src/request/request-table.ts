import { Fifo } from "@scil/sci-base";
import { taskOfSspTag } from "@scil/scu-hw-model/abi";
import type { CoreController } from "../controller/controller.js";
import type { CoreDevice } from "../remote-device/remote-device.js";
import { CoreRequest, type RequestListener } from "./request.js";

/** A tag rests for this many takes, if there are enough. Using all in turn would keep none of them in cache. */
const RESTING_REQUESTS = 16;

/** One request for each task context. The one that has been free the longest goes next, so stale tags stay stale. */
export class RequestTable {
  private readonly all: CoreRequest[] = [];
  private readonly free = new Fifo<CoreRequest>();

  constructor(private readonly controller: CoreController) {}

  get inUse(): number {
    return this.all.length - this.free.length;
  }

  /** Returns undefined when every tag is in use. */
  take(device: CoreDevice, listener: RequestListener): CoreRequest | undefined {
    const grows = this.free.length <= RESTING_REQUESTS && this.all.length < this.controller.requestCapacity;
    const request = grows ? this.create() : this.free.shift();
    if (request) {
      request.takenFrom = device;
      request.listener = listener;
    }
    return request;
  }

  give(request: CoreRequest): void {
    this.free.push(request);
  }

  at(taskIndex: number): CoreRequest | undefined {
    return this.all[taskIndex];
  }

  withTag(tag: number): CoreRequest | undefined {
    const request = this.all[taskOfSspTag(tag)];
    return request?.currentTag === tag ? request : undefined;
  }

  startedOn(device: CoreDevice): CoreRequest[] {
    return this.all.filter((request) => request.takenFrom === device && request.isInSilicon);
  }

  private create(): CoreRequest {
    const request = new CoreRequest(this.controller, this.all.length);
    this.all.push(request);
    return request;
  }
}
