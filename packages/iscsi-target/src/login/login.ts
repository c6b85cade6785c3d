import { toHex } from "@scil/sas-wire";
import type { Link } from "../connection/link.js";
import { Limit } from "../limits.js";
import { type Pdu, RequestOpcode } from "../pdu/header.js";
import { type LoginRequest, LoginStatus, loginResponse, parseLoginRequest, Stage } from "../pdu/login.js";
import { ProtocolError, quoted } from "../pdu/protocol-error.js";
import { TextExchange, type TextPair } from "../pdu/text.js";
import { PORTAL_GROUP_TAG, type Portal } from "../portal.js";
import type { Target } from "../target/target.js";
import { Authentication, isSecurityKey } from "./authentication.js";
import { negotiate, SessionParameters } from "./keys.js";
import { LoginError } from "./login-error.js";

interface Identity {
  /** Undefined in a discovery session. */
  readonly target: Target | undefined;
  readonly initiatorName: string;
  readonly isid: string;
  /** The initiator's name, its ISID and the target's name, which no two sessions share. */
  readonly sessionName: string;
}

/** An agreed login. */
export interface LoginOutcome extends Identity {
  readonly parameters: SessionParameters;
  readonly connectionId: number;
  /** Sends the last login response. */
  confirm(tsih: number): void;
}

/** The login phase of one connection (RFC 7143, 6.3). */
export class Login {
  private readonly parameters = new SessionParameters();
  private readonly text = new TextExchange();
  private readonly offers = new Map<string, string>();
  private readonly authentication: Authentication;
  private first: LoginRequest | undefined;
  private identity: Identity | undefined;
  private stage: number = Stage.SECURITY;

  constructor(
    private readonly link: Link,
    private readonly portal: Portal,
    private readonly onAgreed: (outcome: LoginOutcome) => void,
  ) {
    this.authentication = new Authentication(portal.chap);
  }

  receive(pdu: Pdu): void {
    if (pdu.opcode !== RequestOpcode.LOGIN) {
      throw new LoginError(LoginStatus.INVALID_DURING_LOGIN, "sent something other than a login request");
    }
    const request = parseLoginRequest(pdu);
    if (!this.first) {
      this.first = request;
      this.stage = request.stage;
      this.link.numbers.start(pdu);
    }
    this.checkHeader(request, this.first, pdu.isContinued);
    this.text.collect(pdu.data());
    if (!pdu.isContinued && !this.text.hasUnsent) this.text.answer(this.answerKeys(request, this.text.takeRequest()));
    this.respond(request);
  }

  /** Tells the initiator why its login failed, unless it never spoke iSCSI at all. */
  refuse(pdu: Pdu, error: ProtocolError): void {
    const request = pdu.opcode === RequestOpcode.LOGIN ? parseLoginRequest(pdu) : this.first;
    const status = error instanceof LoginError ? error.status : LoginStatus.INITIATOR_ERROR;
    if (request) this.link.sender.send(loginResponse(request, { status }));
  }

  private checkHeader(request: LoginRequest, first: LoginRequest, isContinued: boolean): void {
    const { stage, nextStage, minVersion } = request;
    if (minVersion > 0) throw new LoginError(LoginStatus.UNSUPPORTED_VERSION, `needs iSCSI version ${minVersion}`);
    if (toHex(request.isid) !== toHex(first.isid) || request.tsih !== first.tsih) {
      throw new ProtocolError("changed its session identifier during login");
    }
    if (stage !== this.stage || stage > Stage.OPERATIONAL) throw new ProtocolError(`is not in login stage ${stage}`);
    if (nextStage === undefined) return;
    const exists = nextStage === Stage.OPERATIONAL || nextStage === Stage.FULL_FEATURE;
    if (!exists || nextStage <= stage || isContinued) {
      throw new ProtocolError(`cannot go from login stage ${stage} to ${nextStage} now`);
    }
  }

  private answerKeys(request: LoginRequest, pairs: TextPair[]): TextPair[] {
    for (const [key, offer] of pairs) this.noteOffer(key, offer);
    const answers: TextPair[] = [];
    const isSecurityStage = this.stage === Stage.SECURITY;
    if (isSecurityStage)
      answers.push(...this.authentication.answer(new Map(pairs.filter(([key]) => isSecurityKey(key)))));
    if (!isSecurityStage || request.nextStage !== undefined) this.authentication.requireBegun();
    if (!this.identity) {
      this.identity = this.identify(request);
      if (this.identity.target) answers.push(["TargetPortalGroupTag", String(PORTAL_GROUP_TAG)]);
    }
    // The first burst may not exceed the largest burst, so it is settled last.
    pairs.sort(([a], [b]) => Number(a === "FirstBurstLength") - Number(b === "FirstBurstLength"));
    for (const [key, offer] of pairs) {
      const answer = isSecurityStage && isSecurityKey(key) ? undefined : negotiate(key, offer, this.parameters);
      if (answer !== undefined) answers.push([key, answer]);
    }
    if (this.stage === Stage.OPERATIONAL && this.parameters.targetSegmentBytes !== Limit.segmentBytes) {
      this.parameters.targetSegmentBytes = Limit.segmentBytes;
      answers.push(["MaxRecvDataSegmentLength", String(Limit.segmentBytes)]);
    }
    return answers;
  }

  /** A key may not be sent twice, but initiators do repeat their names in each stage, so only a change is refused. */
  private noteOffer(key: string, offer: string): void {
    if ((this.offers.get(key) ?? offer) !== offer) throw new ProtocolError(`sent two values for ${key}`);
    if (this.offers.set(key, offer).size > Limit.loginKeys) {
      throw new ProtocolError(`sent more than ${Limit.loginKeys} login keys`);
    }
  }

  private identify({ isid, tsih }: LoginRequest): Identity {
    const initiatorName = this.required("InitiatorName");
    const target = this.findTarget();
    const sessionName = [initiatorName.toLowerCase(), toHex(isid), target?.name].join("\0");
    if (tsih === 0) return { target, sessionName, initiatorName, isid: toHex(isid) };
    throw this.portal.tsihOf(sessionName) === tsih
      ? new LoginError(LoginStatus.TOO_MANY_CONNECTIONS, "tried to add a second connection to its session")
      : new LoginError(LoginStatus.NO_SUCH_SESSION, "tried to join a session that does not exist");
  }

  private findTarget(): Target | undefined {
    const type = this.offers.get("SessionType") ?? "Normal";
    if (type === "Discovery") return undefined;
    if (type !== "Normal") {
      throw new LoginError(LoginStatus.UNSUPPORTED_SESSION_TYPE, `asked for a session of type ${quoted(type)}`);
    }
    const name = this.required("TargetName");
    const target = this.portal.findTarget(name);
    if (!target) throw new LoginError(LoginStatus.TARGET_NOT_FOUND, `asked for the unknown target ${quoted(name)}`);
    return target;
  }

  private required(key: string): string {
    const value = this.offers.get(key);
    if (!value) throw new LoginError(LoginStatus.MISSING_PARAMETER, `sent no ${key}`);
    return value;
  }

  private respond(request: LoginRequest): void {
    const segment = this.text.takeSegment(Limit.defaultSegmentBytes);
    const isContinued = this.text.hasUnsent;
    const nextStage = isContinued || !this.authentication.isSatisfied ? undefined : request.nextStage;
    const send = (tsih: number): void =>
      this.link.sender.send(
        loginResponse(request, { status: LoginStatus.SUCCESS, nextStage, isContinued, tsih }),
        segment,
      );
    this.stage = nextStage ?? this.stage;
    if (this.stage === Stage.FULL_FEATURE && this.identity) {
      const { identity, parameters } = this;
      this.offers.clear();
      this.onAgreed({ ...identity, parameters, connectionId: request.connectionId, confirm: send });
    } else {
      send(request.tsih);
    }
  }
}
