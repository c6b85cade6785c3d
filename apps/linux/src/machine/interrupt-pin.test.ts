import { createRequire } from "node:module";
import { V86 } from "v86";
import { expect, onTestFinished, test } from "vitest";
import { driveInterruptPin } from "./interrupt-pin.js";
import { cpuOf } from "./v86-internals.js";

const IRQ = 11;
const [ENABLED, LEVEL_TRIGGERED] = [0, 10];

test("a pin that falls before its interrupt is taken leaves no request in the master 8259", async () => {
  const emulator = new V86({
    wasm_path: createRequire(import.meta.url).resolve("v86/build/v86.wasm"),
    autostart: false,
  });
  onTestFinished(() => emulator.destroy());
  await new Promise((resolve) => emulator.add_listener("emulator-loaded", resolve));
  const cpu = cpuOf(emulator);
  cpu.devices.pci = { raise_irq: () => cpu.device_raise_irq(IRQ), lower_irq: () => cpu.device_lower_irq(IRQ) };
  // As a BIOS leaves a PCI line: level-triggered, and unmasked.
  const slave = new Uint8Array(cpu.wasm_memory.buffer, cpu.get_pic_addr_slave(), 13);
  for (const register of [ENABLED, LEVEL_TRIGGERED]) slave[register] = 1 << (IRQ - 8);
  const cascadeRequested = () => (cpu.get_state_pic()[3] & 0x04) !== 0;
  driveInterruptPin(cpu, 0, true);
  expect(cascadeRequested()).toBe(true);
  driveInterruptPin(cpu, 0, false);
  expect(cascadeRequested()).toBe(false);
});
