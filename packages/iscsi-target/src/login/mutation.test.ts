import fc from "fast-check";
import { expect, test } from "vitest";
import { ProtocolError } from "../pdu/protocol-error.js";
import { encode, TARGET, text } from "../testing/initiator.js";
import { startRig } from "../testing/rig.js";

const request = (flags, data) => encode({ opcode: 0x03, immediate: true, flags, tag: 1, data });
const operational = text({ HeaderDigest: "None,CRC32C", MaxBurstLength: "0x1000", ImmediateData: "No" });

/** Sends 600 damaged logins. Counts those that reach the full feature phase, and the kinds of refusal. */
async function mutate(options, security) {
  const { connect, errors } = await startRig(options);
  const first = text({ InitiatorName: "i", TargetName: TARGET, AuthMethod: "CHAP,None" });
  const login = Buffer.concat([
    request(0x40, first.subarray(0, 9)),
    request(0x81, first.subarray(9)),
    ...security.map((keys) => request(0x81, text(keys))),
    request(0x87, operational),
  ]);
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x2c, 0x3d, 0x40, 0x81, 0x83, 0x87));
  const changes = fc.array(fc.noBias(fc.tuple(fc.nat(login.length - 1), byte)), { minLength: 1, maxLength: 3 });
  let admitted = 0;
  for (const sample of fc.sample(changes, { seed: 7143, numRuns: 600 })) {
    const damaged = Buffer.from(login);
    for (const [offset, value] of sample) damaged[offset] = value;
    const client = connect();
    client.socket.end(damaged);
    await client.closed;
    const next = () => client.next().catch(() => undefined);
    for (let response = await next(); response; response = await next()) {
      if (response.opcode === 0x23 && (response.flags & 0x83) === 0x83) admitted++;
    }
  }
  expect(errors.filter(({ cause }) => !(cause instanceof ProtocolError))).toEqual([]);
  return { admitted, kinds: new Set(errors.map(({ message }) => message.replace(/\d+|".*/g, ""))).size };
}

test("a damaged login succeeds or is a protocol error", { timeout: 60_000 }, async () => {
  const { admitted, kinds } = await mutate({}, []);
  expect(admitted).toBeGreaterThan(50);
  expect(kinds).toBeGreaterThan(8);
});

test("no damage lets a login in without the secret", { timeout: 60_000 }, async () => {
  const guess = { CHAP_N: "host", CHAP_R: `0x${"00".repeat(16)}`, CHAP_I: 1, CHAP_C: "0bAAECAw==" };
  const { admitted, kinds } = await mutate({ chap: { user: "host", secret: "twelve bytes" } }, [{ CHAP_A: 5 }, guess]);
  expect(admitted).toBe(0);
  expect(kinds).toBeGreaterThan(8);
});
