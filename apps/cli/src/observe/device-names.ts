import type { LabDevice, LogEntry } from "@scil/lab";

export const MAX_HELD_ENTRIES = 200_000;

/**
 * A lab knows a SATA disk by its SAS address until the host has probed it. This holds the first entries back, and
 * passes them on under the disk's name.
 */
export class DeviceNames {
  private readonly names = new Map<string, string>();
  private held: LogEntry[] | undefined = [];

  constructor(private readonly pass: (entry: LogEntry) => void) {}

  hear(entry: LogEntry): void {
    if (!this.held) {
      this.pass(entry);
      return;
    }
    // A state change has both names, and is right even for a disk that is later moved to another address.
    if (entry.change && entry.change.subject !== entry.subject) this.learn(entry.change.subject, entry.subject);
    if (this.held.push(entry) === MAX_HELD_ENTRIES) this.release([]);
  }

  /** From here on, entries pass at once. */
  release(devices: readonly Pick<LabDevice, "name" | "sasAddress">[]): void {
    for (const { name, sasAddress } of devices) if (sasAddress) this.learn(sasAddress, name);
    const held = this.held ?? [];
    this.held = undefined;
    for (const entry of held) this.pass({ ...entry, subject: this.names.get(entry.subject) ?? entry.subject });
  }

  private learn(address: string, name: string): void {
    if (!this.names.has(address)) this.names.set(address, name);
  }
}
