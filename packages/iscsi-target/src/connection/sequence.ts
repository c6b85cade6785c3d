import { Limit } from "../limits.js";
import { type Pdu, setCommandWindow, setStatSn } from "../pdu/header.js";
import { ProtocolError } from "../pdu/protocol-error.js";

/** What a PDU does with StatSN: takes a number, shows the next one without taking it, or leaves the field reserved. */
export type StatSnUse = "take" | "show" | "none";

/** The command window and StatSN of a session that has one connection (RFC 7143, 4.2.2). */
export class SequenceNumbers {
  private expCmdSn = 0;
  private statSn = 0;
  /** The window narrows by one for each unfinished command, so MaxCmdSN never goes back. */
  private windowSize: number = Limit.commandWindow;

  /** Takes the initiator's first numbers from its first login request. */
  start(login: Pdu): void {
    this.expCmdSn = login.cmdSn;
    this.statSn = login.expStatSn;
  }

  /** False for a request outside the window, which must be ignored in silence. */
  accept(request: Pdu): boolean {
    if (request.isImmediate) return true;
    const ahead = (request.cmdSn - this.expCmdSn) | 0;
    if (ahead < 0 || ahead >= this.windowSize) return false;
    // Nothing could fill the gap: one connection carries commands in order, and a resent one would come too late.
    if (ahead > 0) throw new ProtocolError(`sent CmdSN ${request.cmdSn >>> 0} when ${this.expCmdSn >>> 0} was due`);
    this.expCmdSn = (this.expCmdSn + 1) | 0;
    return true;
  }

  /** Counts a command that was discarded as received, if it is the one due and was sent before `request` (RFC 7143, 11.5.1). */
  skip(cmdSn: number, request: Pdu): boolean {
    if (cmdSn !== this.expCmdSn || this.windowSize === 0 || ((request.cmdSn - cmdSn) | 0) <= 0) return false;
    this.expCmdSn = (cmdSn + 1) | 0;
    return true;
  }

  holdSlot(): void {
    this.windowSize--;
  }

  releaseSlot(): void {
    this.windowSize++;
  }

  stamp(header: Uint8Array, use: StatSnUse): void {
    setCommandWindow(header, this.expCmdSn, (this.expCmdSn + this.windowSize - 1) | 0);
    if (use !== "none") setStatSn(header, this.statSn);
    if (use === "take") this.statSn = (this.statSn + 1) | 0;
  }
}
