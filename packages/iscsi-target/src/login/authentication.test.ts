import { createHash } from "node:crypto";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { TARGET, text } from "../testing/initiator.js";
import { startRig } from "../testing/rig.js";

const names = { InitiatorName: "iqn.2026-12.local.test:host", TargetName: TARGET };
const mutual = { user: "disk", secret: "the target's secret" };
const chap = { user: "host", secret: "the initiator's secret", mutual };

function proof({ CHAP_I, CHAP_C }, secret, hash = "md5") {
  const parts = [Buffer.of(Number(CHAP_I)), Buffer.from(secret), Buffer.from(CHAP_C.slice(2), "hex")];
  return createHash(hash).update(Buffer.concat(parts)).digest();
}
const hex = (bytes) => `0x${bytes.toString("hex")}`;

/** A client that has just been challenged. It asks to move on at every step. */
async function challenged(rig, algorithms = "5") {
  const client = rig.connect();
  const method = await client.loginStep(0x81, text({ ...names, AuthMethod: "None,CHAP" }));
  const { flags, keys: challenge } = await client.loginStep(0x81, text({ CHAP_A: algorithms }));
  expect([method.flags, method.keys.AuthMethod, flags]).toEqual([0, "CHAP", 0]);
  const right = { CHAP_N: chap.user, CHAP_R: hex(proof(challenge, chap.secret)) };
  return { client, challenge, right, answer: (keys = {}) => client.loginStep(0x81, text({ ...right, ...keys })) };
}

test.each([
  ["5", "md5"],
  ["99,6,5", "sha1"],
  ["7,5", "sha256"],
  ["8,7,6,5", "sha3-256"],
])("with CHAP_A=%s, each side proves itself by %s", async (algorithms, hash) => {
  const { client, challenge, answer } = await challenged(await startRig({ chap }), algorithms);
  const own = { CHAP_I: 7, CHAP_C: `0x${"a5".repeat(16)}` };
  const { flags, keys } = await answer({
    CHAP_R: `0b${proof(challenge, chap.secret, hash).toString("base64")}`,
    ...own,
  });
  expect([flags, keys]).toEqual([0x81, { CHAP_N: "disk", CHAP_R: hex(proof(own, mutual.secret, hash)) }]);
  expect((await client.loginStep(0x87)).flags).toBe(0x87);
  expect((await client.nop()).opcode).toBe(0x20);
});

test.each([
  ["a wrong secret", (c) => ({ CHAP_R: hex(proof(c, "some other secret")) }), "wrong CHAP user or secret"],
  ["the target's secret", (c) => ({ CHAP_R: hex(proof(c, mutual.secret)) }), "wrong CHAP user or secret"],
  ["a secret for a name", () => ({ CHAP_N: chap.secret }), "wrong CHAP user or secret"],
  ["half a response", (c) => ({ CHAP_R: hex(proof(c, chap.secret).subarray(0, 8)) }), "wrong CHAP user or secret"],
  ["no response", () => ({ CHAP_R: undefined }), "sent no CHAP_R"],
  ["a reflected challenge", (c) => ({ CHAP_I: 1, CHAP_C: c.CHAP_C }), "reflected"],
  ["a reflected challenge in capitals", (c) => ({ CHAP_I: 1, CHAP_C: c.CHAP_C.toUpperCase() }), "reflected"],
  ["an identifier of two bytes", () => ({ CHAP_I: 256, CHAP_C: "0x01" }), "malformed"],
])("%s fails, gets no proof, and puts no secret in the report", async (_, keys, reason) => {
  const rig = await startRig({ chap });
  const { client, challenge, right, answer } = await challenged(rig);
  const response = await answer(keys(challenge));
  expect([response.loginStatus, response.keys]).toEqual([0x0201, {}]);
  await client.closed;
  expect(rig.errors[0].message).toContain(reason);
  for (const secret of [chap.secret, mutual.secret, right.CHAP_R]) expect(inspect(rig.errors)).not.toContain(secret);
});

test("a response is good on one connection only", async () => {
  const rig = await startRig({ chap });
  const [first, second] = [await challenged(rig), await challenged(rig)];
  expect((await first.answer()).flags).toBe(0x81);
  expect((await second.answer(first.right)).loginStatus).toBe(0x0201);
});

test("mutual CHAP fails if the target has no secret", async () => {
  const { answer } = await challenged(await startRig({ chap: { ...chap, mutual: undefined } }));
  expect((await answer({ CHAP_I: 1, CHAP_C: "0x0102" })).loginStatus).toBe(0x0201);
});

test.each([
  ["starts in the operational stage", 0x87, {}],
  ["names no method", 0x83, {}],
  ["offers only None", 0x81, { AuthMethod: "None" }],
  ["offers no known algorithm", 0x81, { AuthMethod: "CHAP", CHAP_A: 99 }],
  ["only wants discovery", 0x87, { SessionType: "Discovery" }],
])("a login that %s fails, and leaves the session that it names alone", async (_, flags, keys) => {
  const rig = await startRig({ chap });
  const { client, answer } = await challenged(rig);
  await answer();
  await client.loginStep(0x87);
  const stranger = rig.connect();
  stranger.isid = client.isid;
  expect((await stranger.loginStep(flags, text({ ...names, ...keys }))).loginStatus).toBe(0x0201);
  expect((await client.nop()).opcode).toBe(0x20);
});

test("ignoring the challenge leads nowhere", async () => {
  const { client } = await challenged(await startRig({ chap }));
  expect((await client.loginStep(0x83)).flags).toBe(0);
  expect((await client.loginStep(0x87)).loginStatus).toBe(0x0200);
});
