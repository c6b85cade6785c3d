// Real initiators log in to `scil serve`.
import { writeFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { startServe, writeTopology } from "./support/scil.js";
import { tempFolder } from "./support/temp-folder.js";
import { runTool, tryTool } from "./support/tools.js";

const DISK = { name: "d", type: "sas-disk", size: "64MiB" };
const SETTINGS = {
  SCIL_CHAP_USER: "host",
  SCIL_CHAP_SECRET: "hunter2-initiator",
  SCIL_CHAP_MUTUAL_USER: "disk",
  SCIL_CHAP_MUTUAL_SECRET: "hunter2-target",
};
const hasIpv6 = Object.values(networkInterfaces()).some((list) => list?.some(({ address }) => address === "::1"));

afterEach(() => void vi.unstubAllEnvs());

function serveWithChapFile(folder = tempFolder()) {
  const lines = Object.entries(SETTINGS).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(folder, "chap"), lines.join(""));
  return startServe(writeTopology(folder, [DISK]), "--chap-file", join(folder, "chap"));
}

function setLibiscsiSecrets(secret?: string, targetSecret?: string) {
  vi.stubEnv("LIBISCSI_CHAP_USERNAME", secret && "host");
  vi.stubEnv("LIBISCSI_CHAP_PASSWORD", secret);
  vi.stubEnv("LIBISCSI_CHAP_TARGET_USERNAME", targetSecret && "disk");
  vi.stubEnv("LIBISCSI_CHAP_TARGET_PASSWORD", targetSecret);
}

test.each(["a file", "the environment"])("with CHAP from %s, libiscsi needs the right secret", async (source) => {
  if (source !== "a file") for (const [name, value] of Object.entries(SETTINGS)) vi.stubEnv(name, value);
  const server = await (source === "a file" ? serveWithChapFile() : startServe(writeTopology(tempFolder(), [DISK])));
  for (const secret of [undefined, "hunter2-but-wrong"]) {
    setLibiscsiSecrets(secret);
    expect((await tryTool("iscsi-inq", server.url("d"))).stderr).toContain("Authentication failure");
    expect((await tryTool("iscsi-ls", `iscsi://${server.portal}`)).stderr).toContain("Authentication failure");
  }
  setLibiscsiSecrets(SETTINGS.SCIL_CHAP_SECRET);
  expect(await runTool("iscsi-inq", server.url("d"))).toContain("DIRECT_ACCESS");
  expect(await runTool("iscsi-ls", `iscsi://${server.portal}`)).toContain("scil:d");
  const { stderr } = await server.stop();
  expect(stderr).toContain("gave a wrong CHAP user or secret");
  expect(stderr).not.toContain("hunter2");
});

test("with mutual CHAP, libiscsi accepts the target only for the right secret", async () => {
  const server = await serveWithChapFile();
  setLibiscsiSecrets(SETTINGS.SCIL_CHAP_SECRET, SETTINGS.SCIL_CHAP_MUTUAL_SECRET);
  expect(await runTool("iscsi-inq", server.url("d"))).toContain("DIRECT_ACCESS");
  setLibiscsiSecrets(SETTINGS.SCIL_CHAP_SECRET, "hunter2-but-wrong");
  expect((await tryTool("iscsi-inq", server.url("d"))).stderr).toContain("Invalid CHAP_R");
});

test("QEMU logs in with a secret from a file, then writes and reads", async () => {
  const folder = tempFolder();
  const { portal } = await serveWithChapFile(folder);
  writeFileSync(join(folder, "secret"), SETTINGS.SCIL_CHAP_SECRET);
  const disk = `driver=iscsi,transport=tcp,portal=${portal},target=iqn.2026-12.local.scil:d,lun=0`;
  const image = ["--object", `secret,id=chap,file=${join(folder, "secret")}`, "--image-opts"];
  const commands = ["-c", "write -P 7 0 1M", "-c", "read -P 7 0 1M"];
  const output = await runTool("qemu-io", ...commands, ...image, `${disk},user=host,password-secret=chap`);
  expect(output).toContain("read 1048576/1048576");
});

test.runIf(hasIpv6)("libiscsi discovers and opens a disk over IPv6", async () => {
  const server = await startServe(writeTopology(tempFolder(), [DISK]), "--listen", "[::1]:0");
  const listing = await runTool("iscsi-ls", "-s", `iscsi://${server.portal}`);
  expect(listing).toMatch(/Portal:\[::1\]:\d+,1\s+Lun:0 +Type:DIRECT_ACCESS/);
});
