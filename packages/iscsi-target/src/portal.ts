import { BufferPool } from "./connection/buffer-pool.js";
import { BusyPoll } from "./connection/busy-poll.js";
import type { ChapCredentials } from "./login/credentials.js";
import { type IscsiTarget, Target } from "./target/target.js";

/** The server has one portal group. */
export const PORTAL_GROUP_TAG = 1;

const MAX_NAME_BYTES = 223;
const MAX_TSIH = 0xffff;

/** A session, as far as the portal needs to know it. */
interface SessionHolder {
  readonly ended: Promise<void>;
  destroy(): void;
}

interface Registration {
  readonly holder: SessionHolder;
  readonly tsih: number;
  /** Covers the sessions that this one replaced, too. */
  readonly ended: Promise<unknown>;
}

/** What all of a server's connections share: its targets, its sessions and its buffers. */
export class Portal {
  readonly pool = new BufferPool();
  readonly busyPoll = new BusyPoll();
  private readonly targetsByName = new Map<string, Target>();
  private readonly sessions = new Map<string, Registration>();
  private readonly tsihsInUse = new Set<number>();
  private lastTsih = 0;

  constructor(
    targets: readonly IscsiTarget[],
    readonly report: (error: Error) => void,
    readonly chap?: ChapCredentials,
  ) {
    for (const { name, unit } of targets) {
      if (!/^[^\s\p{Cc}]+$/u.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) {
        throw new Error(
          `iSCSI target name ${JSON.stringify(name)} must be 1 to ${MAX_NAME_BYTES} bytes, with no spaces`,
        );
      }
      if (this.findTarget(name)) throw new Error(`iSCSI target name "${name}" is used twice (iSCSI ignores case)`);
      this.targetsByName.set(name.toLowerCase(), new Target(name, unit));
    }
  }

  get targets(): Target[] {
    return [...this.targetsByName.values()];
  }

  findTarget(name: string): Target | undefined {
    return this.targetsByName.get(name.toLowerCase());
  }

  tsihOf(sessionName: string): number | undefined {
    return this.sessions.get(sessionName)?.tsih;
  }

  /**
   * Records a session. One of the same name is reinstated (RFC 7143, 6.3.5): it is closed, and `start` waits until its
   * commands have left the logical unit, so that an old write cannot land on top of a new one.
   */
  register(sessionName: string, holder: SessionHolder, start: (tsih: number) => void): void {
    const replaced = this.sessions.get(sessionName);
    const tsih = this.takeTsih();
    const registration = { holder, tsih, ended: replaced ? replaced.ended.then(() => holder.ended) : holder.ended };
    this.sessions.set(sessionName, registration);
    void holder.ended.then(() => this.tsihsInUse.delete(tsih));
    void registration.ended.then(() => {
      if (this.sessions.get(sessionName) === registration) this.sessions.delete(sessionName);
    });
    replaced?.holder.destroy();
    if (replaced) void replaced.ended.then(() => start(tsih));
    else start(tsih);
  }

  private takeTsih(): number {
    do this.lastTsih = (this.lastTsih % MAX_TSIH) + 1;
    while (this.tsihsInUse.has(this.lastTsih));
    this.tsihsInUse.add(this.lastTsih);
    return this.lastTsih;
  }
}
