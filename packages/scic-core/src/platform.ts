import type { Clock, Logger } from "@scil/sci-base";
import type { RegisterBus } from "@scil/scu-hw-model/abi";

/** The two halves of an address on the controller's bus. */
export interface BusAddress {
  high: number;
  low: number;
}

/** Zeroed memory that the driver and the controller share. It is dword-aligned and does not cross a 4 GiB line. */
export interface DmaBlock extends Readonly<BusAddress> {
  readonly bytes: Uint8Array;
}

/** How the stack gets memory that the controller can reach. */
export interface DmaAllocator {
  /** Memory for the life of the controller. */
  allocate(lengthBytes: number): DmaBlock;
  /** Lets the controller reach a buffer in place, at the address that this writes into `mapping`. */
  map(buffer: Uint8Array, mapping: BusAddress): void;
  /** Ends a mapping. The controller is done with the buffer. */
  unmap(mapping: BusAddress): void;
}

/** All that the stack needs from the system it runs on. */
export interface Platform {
  readonly clock: Clock;
  readonly log: Logger;
  readonly memory: DmaAllocator;
  readonly registers: RegisterBus;
}
