import { isIPv6, type Socket } from "node:net";
import { Limit } from "../limits.js";
import { Login, type LoginOutcome } from "../login/login.js";
import type { Pdu } from "../pdu/header.js";
import { HeaderDigestError, ProtocolError } from "../pdu/protocol-error.js";
import { PduReader, type PduSink } from "../pdu/reader.js";
import type { Portal } from "../portal.js";
import { Session } from "../session/session.js";
import type { BufferPool } from "./buffer-pool.js";
import { freeChunk } from "./free-chunk.js";
import type { Link } from "./link.js";
import { Sender } from "./sender.js";
import { SequenceNumbers } from "./sequence.js";

/** "joining": the login is agreed, and its last response waits for the end of a session that this one replaces. */
type Phase = "login" | "joining" | "full-feature" | "closed";

/** One TCP connection, from its login to its end. Whatever goes wrong on it ends it, and nothing else. */
export class Connection implements Link, PduSink {
  readonly numbers = new SequenceNumbers();
  readonly sender: Sender;
  readonly pool: BufferPool;
  readonly portalAddress: string;
  /** Resolves when the socket has closed and no command of its session is left inside a logical unit. */
  readonly ended: Promise<void>;
  private readonly peerAddress: string;
  private readonly reader = new PduReader(this);
  private readonly login: Login;
  private phase: Phase = "login";
  private session: Session | undefined;
  /** The rest of a chunk, held while the socket is paused. */
  private unread: Uint8Array | undefined;
  /** The login deadline, then the ping interval, then the linger time. */
  private timer: NodeJS.Timeout;
  private silentIntervals = 0;

  constructor(
    private readonly socket: Socket,
    private readonly portal: Portal,
  ) {
    this.pool = portal.pool;
    this.portalAddress = formatAddress(socket.localAddress, socket.localPort);
    this.peerAddress = formatAddress(socket.remoteAddress, socket.remotePort);
    this.sender = new Sender(socket, this.numbers, this.pool, (buffers) => {
      // With more in flight, sleeping lets commands gather into a batch, which is cheaper.
      if (buffers === 1) portal.busyPoll.extend();
      this.guarded(this.proceed);
    });
    this.login = new Login(this, portal, (outcome) => this.join(outcome));
    this.timer = setTimeout(() => this.endLogin(), Limit.loginMs);
    socket.on("data", (chunk: Buffer) => {
      // A plain array, so that the codecs meet one kind only, and a view of it is cheap.
      this.unread = new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.length);
      this.guarded(this.proceed);
    });
    // A reset is just one way for a client to leave, and "close" follows it.
    socket.on("error", () => {});
    this.ended = new Promise((resolve) => socket.once("close", () => resolve(this.socketClosed())));
  }

  get wantsPdus(): boolean {
    return (this.phase === "login" || this.phase === "full-feature") && !this.sender.isCongested;
  }

  receive(pdu: Pdu): void {
    this.silentIntervals = 0;
    if (this.session) this.session.receive(pdu);
    else this.login.receive(pdu);
  }

  close(): void {
    if (this.phase === "closed") return;
    this.enterClosed();
    this.sender.flush();
    // Input is drained meanwhile: closing with unread bytes would reset the connection and lose the last PDUs.
    this.socket.resume().end();
    this.timer = setTimeout(() => this.socket.destroy(), Limit.lingerMs);
  }

  /** Closes at once. */
  destroy(): void {
    this.enterClosed();
    this.socket.destroy();
  }

  report(error: unknown): void {
    const reason = error instanceof Error ? error.message : String(error);
    const separator = error instanceof ProtocolError ? " " : ": ";
    this.portal.report(new Error(`initiator at ${this.peerAddress}${separator}${reason}`, { cause: error }));
  }

  /** Does whatever new input, or room for output, allows. */
  private proceed(): void {
    const chunk = this.unread;
    this.unread = undefined;
    if (this.phase === "closed") return;
    this.session?.resume();
    if (!chunk) return;
    const usedBytes = this.reader.read(chunk);
    if (usedBytes < chunk.length && this.socket.writable) {
      this.unread = chunk.subarray(usedBytes);
      this.socket.pause();
      return;
    }
    freeChunk(chunk);
    if (this.socket.isPaused()) this.socket.resume();
  }

  private guarded(step: (this: Connection) => void): void {
    try {
      step.call(this);
    } catch (error) {
      const hasCulprit = error instanceof ProtocolError && !(error instanceof HeaderDigestError);
      if (hasCulprit) (this.session ?? this.login).refuse(this.reader.pdu, error);
      this.close();
      this.report(error);
    }
  }

  private join(outcome: LoginOutcome): void {
    this.phase = "joining";
    this.portal.register(outcome.sessionName, this, (tsih) => {
      if (this.phase !== "joining") return;
      this.phase = "full-feature";
      this.reader.maxDataBytes = outcome.parameters.targetSegmentBytes;
      this.session = new Session(this, this.portal, outcome);
      outcome.confirm(tsih);
      // Digests begin after the last login response.
      this.sender.digests = outcome.parameters;
      this.reader.pdu.digests = outcome.parameters;
      clearTimeout(this.timer);
      this.timer = setInterval(() => this.checkSilence(), Limit.pingIntervalMs);
    });
  }

  private endLogin(): void {
    const reason = this.phase === "joining" ? ": the disk still has commands of its previous session" : "";
    this.drop(`did not log in within ${Limit.loginMs / 1000} s${reason}`);
  }

  private checkSilence(): void {
    // The first interval to end after a PDU was not silent throughout.
    const silent = this.silentIntervals++;
    if (silent > Limit.unansweredPings) this.drop(`was silent for ${(silent * Limit.pingIntervalMs) / 1000} s`);
    else if (silent > 0) this.session?.ping();
  }

  private drop(reason: string): void {
    this.destroy();
    this.report(new ProtocolError(reason));
  }

  private enterClosed(): void {
    this.phase = "closed";
    this.unread = undefined;
    clearTimeout(this.timer);
    void this.session?.end();
  }

  private async socketClosed(): Promise<void> {
    this.enterClosed();
    await this.session?.end();
  }
}

function formatAddress(address = "", port = 0): string {
  const host = address.replace(/^::ffff:(?=\d+\.)/, "");
  return isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
}
