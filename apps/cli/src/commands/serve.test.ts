import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { runScil, startScil } from "../testing/run-scil.js";

test.each(["SIGINT", "SIGTERM"])("serve prints each URL and then ready, and stops cleanly on %s", async (signal) => {
  const files = { "t.yaml": "devices: [{ name: d, type: sata-disk, size: 1GB, count: 2 }]" };
  const { child, readyOrEnded, ended } = startScil(["serve", "t.yaml", "--listen", "127.0.0.1:0"], files);
  await readyOrEnded;
  child.kill(signal);
  const { status, stdout, stderr } = await ended;
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.replace(/:[1-9]\d*\//g, ":PORT/").split("\n")).toEqual([
    "iscsi://127.0.0.1:PORT/iqn.2026-12.local.scil:d0/0",
    "iscsi://127.0.0.1:PORT/iqn.2026-12.local.scil:d1/0",
    "ready",
    "",
  ]);
});

test("a port in use is one line and status 1", async () => {
  const occupant = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void occupant.close());
  await once(occupant, "listening");
  const address = `127.0.0.1:${occupant.address().port}`;
  expect(await runScil(["serve", "--listen", address])).toEqual({
    status: 1,
    stdout: "",
    stderr: `scil: cannot listen on ${address}: address already in use; choose another with --listen\n`,
  });
});

test("an address beyond loopback is refused without CHAP or --open", async () => {
  // The topology is missing, so that even a broken guard could not lead to a socket.
  const { status, stderr } = await runScil(["serve", "missing.yaml", "--listen", "192.0.2.1:0"]);
  expect(status).toBe(2);
  expect(stderr).toMatch(/^scil: "192.0.2.1" is not a loopback address; .*--chap-file.*--open.*\n$/);
});
