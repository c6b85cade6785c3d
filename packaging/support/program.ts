// A user's program, compiled against the tarballs both with Node's types and without them.
import { type IscsiServer, serveIscsi } from "@scil/iscsi-target";
import { type Lab, openLab, ScsiError, type Topology } from "@scil/lab";

const topology: Topology = { devices: [{ name: "disk", type: "sata-disk", size: "20TB" }] };
const lab: Lab = await openLab(topology, { seed: 7 });
const disk = lab.device("disk");
await disk.write(0, new Uint8Array(512).fill(7));
const bytes: Uint8Array = await disk.read(0, 1);
console.log(`read ${bytes[0]}`);

await lab.inject("disk", { kind: "bad-blocks", lba: 0, count: 8 });
await disk.read(0, 8).catch((error: unknown) => console.log(error instanceof ScsiError ? "ScsiError" : error));

const targets = [{ name: "iqn.2026-12.local.scil:disk", unit: disk }];
const server: IscsiServer = await serveIscsi({ host: "127.0.0.1", port: 0, targets });
console.log(`served on ${server.address.host}`);
await server.close();
await lab.close();

/** Never called. If a type had decayed to `any`, the compiler would miss an error that is expected here. */
export async function mistakes(): Promise<void> {
  // @ts-expect-error: there is no such type of device
  await openLab({ devices: [{ name: "tape", type: "tape" }] });
  // @ts-expect-error: there is no such fault
  await lab.inject("disk", { kind: "gremlins" });
  // @ts-expect-error: a target needs a unit
  await serveIscsi({ targets: [{ name: "iqn.2026-12.local.scil:disk" }] });
}
