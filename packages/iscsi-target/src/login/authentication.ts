// The security stage of a login: no authentication, or CHAP (RFC 7143, 12.1.3, and RFC 1994).
import { createHash, randomBytes, randomInt, timingSafeEqual } from "node:crypto";
import { LoginStatus } from "../pdu/login.js";
import { formatBinary, parseBinary, parseNumber, type TextPair } from "../pdu/text.js";
import type { ChapCredentials } from "./credentials.js";
import { LoginError } from "./login-error.js";

/** By CHAP_A. A challenge is as long as its algorithm's digest. */
const ALGORITHMS = new Map([
  [5, { hash: "md5", lengthBytes: 16 }],
  [6, { hash: "sha1", lengthBytes: 20 }],
  [7, { hash: "sha256", lengthBytes: 32 }],
  [8, { hash: "sha3-256", lengthBytes: 32 }],
]);
const MAX_IDENTIFIER = 0xff;
const MAX_CHALLENGE_BYTES = 1024;

interface Challenge {
  readonly hash: string;
  readonly identifier: number;
  readonly bytes: Uint8Array;
}

/** What the target waits for. */
type State =
  { readonly name: "method" | "algorithm" | "nothing" } | { readonly name: "response"; readonly challenge: Challenge };

type Offers = ReadonlyMap<string, string>;

export function isSecurityKey(key: string): boolean {
  return key === "AuthMethod" || key.startsWith("CHAP_");
}

/** One connection's proof of who it is. No error quotes a CHAP value: a mistyped name may well be a secret. */
export class Authentication {
  private state: State = { name: "method" };

  constructor(private readonly credentials: ChapCredentials | undefined) {}

  /** Whether the login may leave the security stage, or do without it. */
  get isSatisfied(): boolean {
    return !this.credentials || this.state.name === "nothing";
  }

  /** Refuses an initiator that means to move on without having begun. */
  requireBegun(): void {
    if (this.credentials && this.state.name === "method") throw failure("did not offer CHAP, which is required");
  }

  /** Answers the security keys of one request. */
  answer(offers: Offers): TextPair[] {
    const { state, credentials } = this;
    if (offers.size === 0) return [];
    if (state.name === "method") return this.chooseMethod(offers);
    if (state.name === "algorithm") return this.challenge(offers);
    if (state.name === "response" && credentials) return this.verify(offers, state.challenge, credentials);
    throw failure("sent security keys after authentication was settled");
  }

  private chooseMethod(offers: Offers): TextPair[] {
    const method = this.credentials ? "CHAP" : "None";
    if (!required(offers, "AuthMethod").split(",").includes(method)) {
      throw failure(this.credentials ? "did not offer CHAP, which is required" : "needs authentication, which is off");
    }
    this.state = { name: this.credentials ? "algorithm" : "nothing" };
    const answer: TextPair = ["AuthMethod", method];
    return this.credentials && offers.has("CHAP_A") ? [answer, ...this.challenge(offers)] : [answer];
  }

  private challenge(offers: Offers): TextPair[] {
    for (const code of required(offers, "CHAP_A").split(",").map(parseNumber)) {
      const algorithm = code === undefined ? undefined : ALGORITHMS.get(code);
      if (!algorithm) continue;
      const identifier = randomInt(MAX_IDENTIFIER + 1);
      const bytes = randomBytes(algorithm.lengthBytes);
      this.state = { name: "response", challenge: { hash: algorithm.hash, identifier, bytes } };
      return [
        ["CHAP_A", String(code)],
        ["CHAP_I", String(identifier)],
        ["CHAP_C", formatBinary(bytes)],
      ];
    }
    throw failure("offered no CHAP algorithm that this target has");
  }

  private verify(offers: Offers, challenge: Challenge, credentials: ChapCredentials): TextPair[] {
    const response = parseBinary(required(offers, "CHAP_R")) ?? new Uint8Array(0);
    // Both are compared before either is judged, so that time does not tell which was wrong.
    const isUser = isSame(required(offers, "CHAP_N"), credentials.user);
    const isSecret = isSame(response, respond(challenge, credentials.secret));
    if (!isUser || !isSecret) throw failure("gave a wrong CHAP user or secret");
    const answers = offers.has("CHAP_I") || offers.has("CHAP_C") ? proveTarget(offers, challenge, credentials) : [];
    this.state = { name: "nothing" };
    return answers;
  }
}

function proveTarget(offers: Offers, own: Challenge, { mutual }: ChapCredentials): TextPair[] {
  if (!mutual) throw failure("asked for mutual CHAP, and the target has no secret of its own");
  const identifier = parseNumber(required(offers, "CHAP_I"));
  const bytes = parseBinary(required(offers, "CHAP_C"));
  if (identifier === undefined || identifier > MAX_IDENTIFIER || !bytes || bytes.length > MAX_CHALLENGE_BYTES) {
    throw failure("sent a malformed CHAP challenge");
  }
  if (isSame(bytes, own.bytes)) throw failure("reflected the target's CHAP challenge");
  return [
    ["CHAP_N", mutual.user],
    ["CHAP_R", formatBinary(respond({ hash: own.hash, identifier, bytes }, mutual.secret))],
  ];
}

function respond({ hash, identifier, bytes }: Challenge, secret: string): Uint8Array {
  return createHash(hash).update(Uint8Array.of(identifier)).update(secret).update(bytes).digest();
}

/** In constant time. Hashing first gives both sides one length. */
function isSame(left: string | Uint8Array, right: string | Uint8Array): boolean {
  return timingSafeEqual(createHash("sha256").update(left).digest(), createHash("sha256").update(right).digest());
}

function required(offers: Offers, key: string): string {
  const value = offers.get(key);
  if (value === undefined) throw failure(`sent no ${key} when it was due`);
  return value;
}

function failure(reason: string): LoginError {
  return new LoginError(LoginStatus.AUTHENTICATION_FAILED, reason);
}
