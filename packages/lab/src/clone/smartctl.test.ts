import { expect, test } from "vitest";
import { readDump } from "./read-dump.js";

const ATA = { model_name: "MADE UP", user_capacity: { blocks: 4096 }, logical_block_size: 4096 };
const read = (text) => readDump("dump", Buffer.from(text));
const ata = (more) => read(JSON.stringify({ ...ATA, ...more }));
const withAttribute = (row) => ({ ata_smart_attributes: { table: [{ id: 240, value: 100, worst: 90, ...row }] } });

test("a raw value past 2^53 keeps its lowest bit", () => {
  const text = JSON.stringify({ ...ATA, ...withAttribute({ raw: { value: 777 } }) });
  const [attribute] = read(text.replace("777", String(0x21_0000_0000_1235n))).profile.attributes;
  expect(attribute).toMatchObject({ raw: 0x1235, rawTop: 0x21 });
});

test.each([
  [{ id: 170, name: "Bad_Blk_Ct_Erl/Lat", raw: { value: 0x000102_000304 } }, { raw: 0x0102_0000_0304 }],
  [{ id: 170, name: "Reserved_Space", raw: { value: 0x000102_000304 } }, { raw: 0x000102_000304 }],
  [
    { id: 235, name: "Good/Sys_Block_Count", worst: undefined, raw: { value: 0x010203_000405 } },
    { worst: 1, raw: 0x05040302 },
  ],
  [
    { value: undefined, worst: undefined, raw: { value: 0x030201 } },
    { value: 1, worst: 2, raw: 3 },
  ],
])("the bytes that smartctl has moved are put back: %j", (row, attribute) => {
  expect(ata(withAttribute(row)).profile.attributes).toMatchObject([attribute]);
});

test("numbers may be in quotes", () => {
  const report = { ...ATA, ...withAttribute({ thresh: 5, raw: { value: 7 } }) };
  expect(read(JSON.stringify(report).replace(/:(\d+)/g, ':"$1"'))).toEqual(ata(report));
});

test.each(["12.500", "12,500", 12.5])("%j gigabytes are twelve and a half", (gigabytes_processed) => {
  const report = { scsi_product: "MADE UP", scsi_error_counter_log: { read: { gigabytes_processed }, write: {} } };
  expect(read(JSON.stringify(report)).profile.errorCounters).toMatchObject({
    read: { bytesProcessed: 12.5e9 },
    write: { bytesProcessed: 0 },
  });
});

test.each([
  ["summary", 0x7123456],
  ["extended", 0x123456],
])("the address of an error in the %s log is read in that log's way", (log, lba) => {
  const table = [{ completion_registers: { lba: 0x123456, device: 0xe7 } }];
  expect(ata({ ata_smart_error_log: { [log]: { count: 1, table } } }).profile.errors).toMatchObject([{ lba }]);
});

test("a self-test keeps its kind and result, and one that has not ended is left out", () => {
  const table = [
    [0x01, 0xf9],
    [0x82, 0x73],
    [0xdf, 0x00],
    [0x04, 0x00],
  ].map(([type, status]) => ({ type: { value: type }, status: { value: status } }));
  expect(ata({ ata_smart_self_test_log: { standard: { table } } }).profile.selfTests).toMatchObject([
    { kind: "extended", foreground: true, result: "read-failure", remaining: 0.3 },
    { kind: "short", foreground: false, result: "passed" },
    { kind: "selective", foreground: false, result: "passed" },
  ]);
});

test("without a status, the attributes say whether the drive is failing", () => {
  const worn = withAttribute({ thresh: 100, flags: { value: 1 } });
  expect(ata(worn).profile.failing).toBe(true);
  expect(ata({ ...worn, smart_status: { passed: true } }).profile.failing).toBe(false);
});

test("a clone lacks the features and the speed that the drive lacks", () => {
  const { linkRate, profile } = ata({
    rotation_rate: 7200,
    interface_speed: { max: { units_per_second: 30 } },
    ata_sct_capabilities: { error_recovery_control_supported: false, data_table_supported: true },
  });
  expect([linkRate, profile.flags]).toEqual([3, { trim: false, sctErrorRecovery: false }]);
});
