import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readChapCredentials } from "./chap-credentials.js";

function read(text, environment = {}) {
  const folder = mkdtempSync(join(tmpdir(), "scil-chap-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "chap"), text);
  return readChapCredentials(join(folder, "chap"), environment);
}

test("a file saved on Windows is read whole, and the environment is then ignored", () => {
  const text = '\ufeff# lab\r\nSCIL_CHAP_USER = "host"\r\n\r\nSCIL_CHAP_SECRET=hunter2 # is=text\r\n';
  expect(read(text, { SCIL_CHAP_MUTUAL_USER: "disk" })).toEqual({ user: "host", secret: "hunter2 # is=text" });
});

test.each([
  ["", /chap: SCIL_CHAP_USER is not set$/],
  ["hunter2=", /chap:1: expected NAME=value, with one of [A-Z_, ]+$/],
  ["SCIL_CHAP_USER=a\nSCIL_CHAP_USER=b", /chap:2: SCIL_CHAP_USER is set twice$/],
  ["SCIL_CHAP_USER=a\nSCIL_CHAP_SECRET=hunter2", /chap: the CHAP secret must be 12 to 255 bytes$/],
])("the file %j is refused without being quoted", (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test("an environment with no setting means no CHAP, and half a setting is an error", () => {
  expect(readChapCredentials(undefined, {})).toBeUndefined();
  expect(() => readChapCredentials(undefined, { SCIL_CHAP_USER: "a" })).toThrow("SCIL_CHAP_SECRET is not set");
});
