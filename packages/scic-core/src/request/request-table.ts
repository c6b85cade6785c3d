import { Fifo } from "@scil/sci-base";
import { taskOfSspTag } from "@scil/scu-hw-model/abi";
import type { CoreController } from "../controller/controller.js";
import type { CoreDevice } from "../remote-device/remote-device.js";
import { CoreRequest, type RequestListener } from "./request.js";

/** One request for each task context. The one that has been free the longest goes next, so stale tags stay stale. */
export class RequestTable {
  private readonly all: CoreRequest[] = [];
  private readonly free = new Fifo<CoreRequest>();

  constructor(private readonly controller: CoreController) {}

  /** How many requests can exist at once; known after the controller is initialized. */
  get capacity(): number {
    return this.all.length;
  }

  get inUse(): number {
    return this.all.length - this.free.length;
  }

  /** Returns undefined when every tag is in use. Construct the request, start it on its device, and release it. */
  take(device: CoreDevice, listener: RequestListener): CoreRequest | undefined {
    const request = this.free.shift();
    if (request) {
      request.device = device;
      request.listener = listener;
    }
    return request;
  }

  /** @internal */
  give(request: CoreRequest): void {
    this.free.push(request);
  }

  /** @internal */
  provide(count: number): void {
    while (this.all.length < count) {
      const request = new CoreRequest(this.controller, this.all.length);
      this.all.push(request);
      this.free.push(request);
    }
  }

  /** @internal */
  at(taskIndex: number): CoreRequest | undefined {
    return this.all[taskIndex];
  }

  /** @internal */
  withTag(tag: number): CoreRequest | undefined {
    const request = this.all[taskOfSspTag(tag)];
    return request?.tag === tag ? request : undefined;
  }

  /** @internal */
  startedOn(device: CoreDevice): CoreRequest[] {
    return this.all.filter((request) => request.device === device && request.isInSilicon);
  }
}
