import { connect } from "node:net";
import { text } from "node:stream/consumers";
import type { ControlReply, ControlRequest } from "../control/protocol.js";
import { ExitStatus, Failure } from "../failure.js";
import { socketPath } from "../private-socket.js";
import { causeOf } from "../system-error.js";

/** `scil ctl`: one request to a running lab. */
export async function ctl(request: ControlRequest, control: string | undefined): Promise<void> {
  const path = control ?? process.env.SCIL_CONTROL;
  if (!path) throw new Failure("no lab to control: give --control SOCKET, or set SCIL_CONTROL", ExitStatus.BAD_USAGE);
  const socket = connect({ path: socketPath(path) }).end(JSON.stringify(request));
  const answer = await text(socket).catch((error: unknown) => {
    throw new Failure(`no lab answers at ${path}: ${causeOf(error)}`);
  });
  if (!answer.startsWith("{")) throw new Failure(`the lab at ${path} ended before it answered`);
  const reply: ControlReply = JSON.parse(answer);
  if ("error" in reply) throw new Failure(reply.error, ExitStatus.BAD_USAGE);
  if (reply.output) console.log(reply.output);
}

/** Reads `key=value` words. A value is a number or a truth value if it looks like one. */
export function parseFault(kind: string, settings: readonly string[]): Record<string, unknown> {
  const entries = settings.map((setting): [string, unknown] => {
    const [, key, value] = /^([^=]+)=(.+)$/s.exec(setting) ?? [];
    if (key === undefined || value === undefined) {
      throw new Failure(`a fault's settings are key=value, not ${JSON.stringify(setting)}`, ExitStatus.BAD_USAGE);
    }
    if (/^(0x[\da-f]+|-?\d*\.?\d+)$/i.test(value)) return [key, Number(value)];
    return [key, value === "true" || value === "false" ? value === "true" : value];
  });
  return { ...Object.fromEntries(entries), kind };
}
