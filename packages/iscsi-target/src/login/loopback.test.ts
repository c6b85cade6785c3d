import { Server } from "node:net";
import { beforeEach, expect, test, vi } from "vitest";
import { serveIscsi } from "../index.js";

// Nothing here can open a socket, even if the guard breaks.
beforeEach(() => {
  const listen = vi.spyOn(Server.prototype, "listen").mockImplementation(({ host }) => {
    throw new Error(`would listen on ${host}`);
  });
  return () => listen.mockRestore();
});

const serve = (options) => serveIscsi({ port: 0, targets: [], ...options });
const chap = { user: "host", secret: "twelve bytes" };

test.each(["0.0.0.0", "::", "192.0.2.1", "::ffff:192.0.2.1"])("%s needs CHAP, or to be called open", async (host) => {
  await expect(serve({ host })).rejects.toThrow("is not a loopback address");
  await expect(serve({ host, open: "false" })).rejects.toThrow("is not a loopback address");
  await expect(serve({ host, open: true })).rejects.toThrow(`would listen on ${host}`);
  await expect(serve({ host, chap })).rejects.toThrow(`would listen on ${host}`);
});

test("the default is loopback", () => expect(serve({})).rejects.toThrow("would listen on 127.0.0.1"));

test.each(["", "0", "127.0.0.1.invalid", null])("the host %j is not looked up", (host) =>
  expect(serve({ host, open: true })).rejects.toThrow("must be an IP address"),
);

test.each([
  [{ ...chap, secret: "short" }, "12 to 255 bytes"],
  [{ user: "host" }, "12 to 255 bytes"],
  [{ ...chap, user: "" }, "user must be"],
  [{ ...chap, mutual: chap }, "must differ"],
])("the credentials %j are refused", (chap, reason) => expect(serve({ chap })).rejects.toThrow(reason));
