import {
  AtaCommand,
  AtaError,
  type AtaFlag,
  AtaSanitize,
  AtaSanitizeError,
  type AtaSanitizeRequest,
  type AtaSanitizeStatus,
  parseSanitizeFis,
  setLe32,
  setSanitizeStatus,
} from "@scil/sas-wire";
import type { Clock } from "@scil/sci-base";
import type { BlockFailure, BlockStore } from "../disk/block-store.js";
import { type AtaCommandHandler, type AtaDrive, eraseMedium } from "./drive.js";

type Request = Required<AtaSanitizeRequest>;

const DURATION_MS = 2000;
/** Each request for status takes this much off, so that a host which polls on a stopped clock sees the end. */
const POLL_MS = DURATION_MS / 8;
/** A medium keeps only zeroes for nothing. A larger disk refuses any other pattern. */
const MAX_PATTERN_BYTES = 2 * 1024 ** 3;

/** The state of the Sanitize Device feature set. The data goes at once; the disk is then busy for a while. */
export class AtaSanitizer {
  lock: "none" | "frozen" | "antifreeze" = "none";
  private outcome: "none" | "succeeded" | "failed" | "failed-for-good" = "none";
  /** Undefined when no operation is running. */
  private endsAtMs: number | undefined = undefined;

  constructor(private readonly clock: Clock) {}

  get inProgress(): boolean {
    if (this.endsAtMs !== undefined && this.clock.nowMs >= this.endsAtMs) this.endsAtMs = undefined;
    return this.endsAtMs !== undefined;
  }

  get failed(): boolean {
    return this.outcome === "failed" || this.outcome === "failed-for-good";
  }

  get status(): AtaSanitizeStatus {
    const { inProgress } = this;
    const doneMs = DURATION_MS - ((this.endsAtMs ?? 0) - this.clock.nowMs);
    return {
      inProgress,
      succeeded: !inProgress && this.outcome === "succeeded",
      frozen: this.lock === "frozen",
      antifreeze: this.lock === "antifreeze",
      progress: inProgress ? Math.floor((0xffff * Math.max(0, doneMs)) / DURATION_MS) : 0xffff,
    };
  }

  begin(failure: BlockFailure | undefined, mayClearFailure: boolean): void {
    if (failure) this.outcome = mayClearFailure ? "failed" : "failed-for-good";
    else {
      this.outcome = "succeeded";
      this.endsAtMs = this.clock.nowMs + DURATION_MS;
    }
  }

  poll(clearFailure: boolean): void {
    if (this.endsAtMs !== undefined) this.endsAtMs -= POLL_MS;
    if (clearFailure && this.outcome === "failed") this.outcome = "none";
  }
}

function lastPattern({ action, pattern, passes, invert }: Request): number {
  if (action !== AtaSanitize.OVERWRITE) return 0;
  return invert && passes % 2 === 0 ? ~pattern >>> 0 : pattern;
}

function overwrite(store: BlockStore, pattern: number): BlockFailure | undefined {
  const block = new Uint8Array(store.blockSize);
  for (let at = 0; at < block.length; at += 4) setLe32(block, at, pattern);
  return store.fill(0, store.blocks, block) ?? store.flush();
}

/** Each returns why it refuses, if it does. */
type Action = (drive: AtaDrive, request: Request) => number | undefined;

const operate: Action = (drive, request) => {
  const { sanitizer, store } = drive;
  const pattern = lastPattern(request);
  if (sanitizer.lock === "frozen") return AtaSanitizeError.FROZEN;
  if (sanitizer.inProgress || drive.security.locked) return AtaSanitizeError.NOT_REPORTED;
  const keepsPattern = !drive.zones && store.blocks * store.blockSize <= MAX_PATTERN_BYTES;
  if (pattern !== 0 && !keepsPattern) return AtaSanitizeError.UNSUPPORTED;
  sanitizer.begin(eraseMedium(drive) ?? (pattern === 0 ? undefined : overwrite(store, pattern)), request.clearFailure);
  return sanitizer.failed ? AtaSanitizeError.UNSUCCESSFUL : undefined;
};

const poll: Action = ({ sanitizer }, { clearFailure }) => {
  sanitizer.poll(clearFailure);
  return sanitizer.failed ? AtaSanitizeError.UNSUCCESSFUL : undefined;
};

function lock(kind: "frozen" | "antifreeze"): Action {
  return ({ sanitizer }) => {
    if (sanitizer.inProgress || sanitizer.failed) return AtaSanitizeError.NOT_REPORTED;
    if (sanitizer.lock === "none") sanitizer.lock = kind;
    if (sanitizer.lock === kind) return undefined;
    return sanitizer.lock === "frozen" ? AtaSanitizeError.FROZEN : AtaSanitizeError.ANTIFREEZE;
  };
}

const ACTIONS = new Map<number, readonly [AtaFlag, Action]>([
  [AtaSanitize.STATUS, ["sanitize", poll]],
  [AtaSanitize.CRYPTO_SCRAMBLE, ["sanitizeCryptoScramble", operate]],
  [AtaSanitize.BLOCK_ERASE, ["sanitizeBlockErase", operate]],
  [AtaSanitize.OVERWRITE, ["sanitizeOverwrite", operate]],
  [AtaSanitize.FREEZE_LOCK, ["sanitize", lock("frozen")]],
  [AtaSanitize.ANTIFREEZE_LOCK, ["sanitizeAntifreeze", lock("antifreeze")]],
]);

export const SANITIZE_DEVICE: AtaCommandHandler = {
  code: AtaCommand.SANITIZE_DEVICE,
  start(drive, task): void {
    const request = parseSanitizeFis(task.fis);
    const [flag, act] = (request && ACTIONS.get(request.action)) ?? [];
    const refusal = request && act && flag && drive.has(flag) ? act(drive, request) : AtaSanitizeError.UNSUPPORTED;
    if (refusal === undefined) setSanitizeStatus(task.answer(), drive.sanitizer.status);
    else task.fail(AtaError.ABRT, refusal);
  },
};
