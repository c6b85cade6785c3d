import type { Link } from "../connection/link.js";
import { REJECT, renegotiate } from "../login/keys.js";
import type { LoginOutcome } from "../login/login.js";
import { RejectReason, reject, textResponse } from "../pdu/control.js";
import { NO_TAG, type Pdu } from "../pdu/header.js";
import { ProtocolError } from "../pdu/protocol-error.js";
import { TextExchange, type TextPair } from "../pdu/text.js";
import { PORTAL_GROUP_TAG, type Portal } from "../portal.js";
import type { Target } from "../target/target.js";

/** A session has one text exchange at a time, so one tag serves to continue it. */
const CONTINUATION_TAG = 1;

/** Text requests after login: SendTargets (RFC 7143, appendix C) and new declarations. */
export class TextRequests {
  private exchange = new TextExchange();
  /** The task tag of the unfinished exchange. */
  private openTaskTag = NO_TAG;

  constructor(
    private readonly link: Link,
    private readonly portal: Portal,
    private readonly login: LoginOutcome,
  ) {}

  receive(pdu: Pdu): void {
    if (pdu.isFinal && pdu.isContinued) throw new ProtocolError("marked a text request both final and continued");
    if (pdu.transferTag === NO_TAG) {
      this.exchange = new TextExchange();
    } else if (pdu.transferTag !== CONTINUATION_TAG || pdu.taskTag !== this.openTaskTag) {
      this.link.sender.send(reject(RejectReason.INVALID_PDU_FIELD), pdu.header());
      return;
    }
    const { exchange } = this;
    exchange.collect(pdu.data());
    if (!pdu.isContinued && !exchange.hasUnsent) {
      // Keeping one value for each key stops a short request from asking for the list of targets thousands of times.
      exchange.answer([...new Map(exchange.takeRequest())].flatMap(([key, value]) => this.answer(key, value)));
    }
    const segment = exchange.takeSegment(this.login.parameters.initiatorSegmentBytes);
    const isOver = pdu.isFinal && !exchange.hasUnsent;
    this.openTaskTag = isOver ? NO_TAG : pdu.taskTag;
    this.link.sender.send(textResponse(pdu.taskTag, isOver ? NO_TAG : CONTINUATION_TAG, exchange.hasUnsent), segment);
  }

  private answer(key: string, value: string): TextPair[] {
    if (key === "SendTargets") {
      return this.selectTargets(value)?.flatMap((target) => this.describe(target)) ?? [[key, REJECT]];
    }
    const answer = renegotiate(key, value, this.login.parameters);
    return answer === undefined ? [] : [[key, answer]];
  }

  /** "All" belongs to discovery sessions, and the empty value, for the session's own target, to normal ones. */
  private selectTargets(value: string): Target[] | undefined {
    const own = this.login.target;
    if (value === "All") return own ? undefined : this.portal.targets;
    if (value === "") return own && [own];
    const named = this.portal.findTarget(value);
    return named && (!own || own === named) ? [named] : [];
  }

  private describe(target: Target): TextPair[] {
    return [
      ["TargetName", target.name],
      ["TargetAddress", `${this.link.portalAddress},${PORTAL_GROUP_TAG}`],
    ];
  }
}
