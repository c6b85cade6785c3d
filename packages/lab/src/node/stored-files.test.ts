import { expect, test } from "vitest";
import { openLab, runScenario } from "./index.js";

const stored = (name) => new URL(`../../fixtures/version-1/${name}`, import.meta.url);

test("a topology and an image of version 1 give the same devices, with the same identities and data", async () => {
  const lab = await openLab(stored("topology.yaml"));
  const lines = lab.devices.map(
    ({ name, type, controller, parent = "-", phy, sasAddress, serial, blocks, blockSize }) =>
      [name, type, controller, parent, phy, sasAddress, serial || "-", blocks, blockSize].join(" "),
  );
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("../../fixtures/version-1/devices.txt");
  expect(new TextDecoder().decode(await lab.device("stored").read(1, 1)).trim()).toBe("block 1");
  await lab.close();
});

test("a scenario of version 1 passes", async () => {
  expect((await runScenario(stored("scenario.yaml"))).violation).toBeUndefined();
});
