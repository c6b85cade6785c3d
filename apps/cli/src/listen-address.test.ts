import { expect, test } from "vitest";
import { formatListenAddress, parseListenAddress } from "./listen-address.js";

// These only parse text: nothing here opens a socket.

test.each([
  ["127.0.0.1:3260", "127.0.0.1:3260"],
  ["localhost:0", "127.0.0.1:0"],
  ["[::1]:65535", "[::1]:65535"],
])("%s is read as %s", (text, expected) => {
  expect(formatListenAddress(parseListenAddress(text))).toBe(expected);
});

test.each(["0.0.0.0:0", "[::]:0", "192.0.2.1:0", "127.0.0.1.invalid:0"])("%s is refused as not loopback", (text) => {
  expect(() => parseListenAddress(text)).toThrow("is not a loopback address");
});

test.each(["3260", "127.0.0.1", "127.0.0.1:65536", "::1:3260", ":3260"])("%s is refused as malformed", (text) => {
  expect(() => parseListenAddress(text)).toThrow("--listen takes HOST:PORT");
});

test("CHAP or --open allows any address, but still no name", () => {
  expect(parseListenAddress("192.0.2.1:1", { mayBeRemote: true })).toEqual({ host: "192.0.2.1", port: 1 });
  expect(() => parseListenAddress("disks.invalid:1", { mayBeRemote: true })).toThrow("takes an IP address");
});
