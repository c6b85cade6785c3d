import type { Link } from "../connection/link.js";
import { Limit } from "../limits.js";
import type { LoginOutcome } from "../login/login.js";
import {
  connectionId,
  LogoutReason,
  LogoutResponse,
  logoutResponse,
  nopIn,
  RejectReason,
  reject,
  requestCode,
} from "../pdu/control.js";
import { NO_TAG, type Pdu, RequestOpcode } from "../pdu/header.js";
import { ProtocolError } from "../pdu/protocol-error.js";
import type { Portal } from "../portal.js";
import type { TargetNexus } from "../target/nexus.js";
import { TaskSet } from "../task/task-set.js";
import { TaskManagement } from "./task-management.js";
import { TextRequests } from "./text-requests.js";

/** Any tag but the reserved one asks for a reply. Replies need no matching, as any PDU shows that a client lives. */
const PING_TAG = 1;

interface ScsiSide {
  readonly nexus: TargetNexus;
  readonly tasks: TaskSet;
  readonly management: TaskManagement;
}

/** The full feature phase of a normal or a discovery session. */
export class Session {
  /** Undefined in a discovery session. */
  private readonly scsi: ScsiSide | undefined;
  private readonly text: TextRequests;
  private isLoggingOut = false;
  private ended: Promise<void> | undefined;

  constructor(
    private readonly link: Link,
    portal: Portal,
    private readonly login: LoginOutcome,
  ) {
    const { target, parameters } = login;
    this.text = new TextRequests(link, portal, login);
    if (target) {
      const nexus = target.attach(login);
      const tasks = new TaskSet(link, parameters, target, nexus);
      this.scsi = { nexus, tasks, management: new TaskManagement(link, tasks, target, nexus) };
      target.taskSets.add(tasks);
    }
  }

  receive(pdu: Pdu): void {
    if (this.isLoggingOut) return;
    const isDamaged = pdu.isDataDamaged();
    if (isDamaged) {
      this.reject(pdu, RejectReason.DATA_DIGEST_ERROR);
      // A request is discarded with its CmdSN unused, so it may be sent again. Lost data fails its command (RFC 7143, 7.8).
      if (pdu.opcode !== RequestOpcode.DATA_OUT) return;
    }
    switch (pdu.opcode) {
      case RequestOpcode.DATA_OUT:
        if (this.scsi) this.scsi.tasks.receiveData(pdu, isDamaged);
        else this.reject(pdu, RejectReason.PROTOCOL_ERROR);
        break;
      case RequestOpcode.SCSI_COMMAND:
      case RequestOpcode.TASK_MANAGEMENT:
      case RequestOpcode.NOP_OUT:
      case RequestOpcode.TEXT:
      case RequestOpcode.LOGOUT:
        if (this.link.numbers.accept(pdu)) this.serve(pdu);
        break;
      case RequestOpcode.SNACK:
        this.reject(pdu, RejectReason.COMMAND_NOT_SUPPORTED);
        break;
      default:
        throw new ProtocolError(`sent a PDU with opcode ${pdu.opcode.toString(16)}h after login`);
    }
  }

  /** Names the PDU that is about to cost the initiator its connection. */
  refuse(pdu: Pdu): void {
    this.reject(pdu, RejectReason.PROTOCOL_ERROR);
  }

  /** Starts commands that were waiting for the client to read. */
  resume(): void {
    this.scsi?.tasks.startWaiting();
  }

  ping(): void {
    if (this.scsi) this.link.sender.send(nopIn(NO_TAG, PING_TAG), undefined, "show");
  }

  /** Abandons every command, and aborts those that linger. Resolves when none is left inside the logical unit. */
  end(): Promise<void> {
    this.ended ??= this.leaveTarget();
    return this.ended;
  }

  private async leaveTarget(): Promise<void> {
    if (!this.scsi) return;
    const { nexus, tasks } = this.scsi;
    // A logout or the next login waits for this, and an initiator gives up long before a stuck command times out.
    const grace = setTimeout(() => nexus.abortAll(), Limit.orphanGraceMs);
    await tasks.abandonAll();
    clearTimeout(grace);
    nexus.detach();
    this.login.target?.taskSets.delete(tasks);
  }

  private serve(pdu: Pdu): void {
    const { opcode } = pdu;
    if (opcode === RequestOpcode.NOP_OUT) this.answerNop(pdu);
    else if (pdu.taskTag === NO_TAG) throw new ProtocolError("used the reserved task tag");
    else if (opcode === RequestOpcode.TEXT) this.text.receive(pdu);
    else if (opcode === RequestOpcode.LOGOUT) this.logOut(pdu);
    else if (!this.scsi) this.reject(pdu, RejectReason.PROTOCOL_ERROR);
    else if (opcode === RequestOpcode.TASK_MANAGEMENT) this.scsi.management.receive(pdu);
    else if (this.scsi.tasks.hasRoomFor(pdu)) this.scsi.tasks.receiveCommand(pdu);
    else this.reject(pdu, RejectReason.TOO_MANY_IMMEDIATE_COMMANDS);
  }

  private answerNop(pdu: Pdu): void {
    if (pdu.taskTag === NO_TAG) return;
    const echo = pdu.data().subarray(0, this.login.parameters.initiatorSegmentBytes);
    this.link.sender.send(nopIn(pdu.taskTag, NO_TAG), echo);
  }

  private logOut(pdu: Pdu): void {
    const { taskTag } = pdu;
    const reason = requestCode(pdu);
    const respond = (response: number): void => this.link.sender.send(logoutResponse(taskTag, response));
    if (reason > LogoutReason.RECOVER_CONNECTION) {
      this.reject(pdu, RejectReason.INVALID_PDU_FIELD);
    } else if (reason === LogoutReason.RECOVER_CONNECTION) {
      respond(LogoutResponse.RECOVERY_NOT_SUPPORTED);
    } else if (reason === LogoutReason.CLOSE_CONNECTION && connectionId(pdu) !== this.login.connectionId) {
      respond(LogoutResponse.NO_SUCH_CONNECTION);
    } else {
      this.isLoggingOut = true;
      void this.end().then(() => {
        respond(LogoutResponse.CLOSED);
        this.link.close();
      });
    }
  }

  private reject(pdu: Pdu, reason: number): void {
    this.link.sender.send(reject(reason), pdu.header());
  }
}
