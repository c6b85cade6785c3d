/** Turns a row of smartctl's attribute table back into what the drive sent. */
import type { SmartAttribute } from "@scil/sas-wire";
import type { ReportedAttribute } from "./smartctl-schema.js";

/**
 * smartctl picks the bytes of the raw value that it shows, by drive. These orders are in the notation of its -v option,
 * highest byte first: 0 to 5 are the raw bytes, r is the byte after them, v and w are value and worst, and z is a zero.
 */
const PLAIN_ORDER = "r543210";
const WIDE_ORDER = "543210wv";
/** The JSON does not give the order, but an attribute's name comes with it. */
const ORDERS_BY_NAME: Readonly<Record<string, string>> = {
  "130 Minimum_Spares_All_Zs": "54321",
  "170 Bad_Blk_Ct_Erl/Lat": "z54z10",
  "170 Bad_Blk_Ct_Lat/Erl": "z54z10",
  "194 Fractional_Temperature": "zvzzzw",
  "198 Uncorrectable_Sector_Ct": "210zr54",
  "229 Halt_System/Flash_ID": "w012345r",
  "232 Firmware_Version_Info": "w012345r",
  "233 ECC_Fail_Record": "w01234",
  "234 Avg/Max_Erase_Count": "w01234",
  "234 Thermal_Throttle": "04321",
  "234 Thermal_Throttle_Status": "04321",
  "235 Good/Sys_Block_Count": "w01z23",
};

export function attributeOf({ id, name, value, worst, thresh, flags, raw }: ReportedAttribute): SmartAttribute {
  const shown = raw?.value_s ?? raw?.value ?? 0n;
  // Where smartctl shows no normalised values, it has taken them into the raw one.
  const order = ORDERS_BY_NAME[`${id} ${name}`] ?? (value === undefined ? WIDE_ORDER : PLAIN_ORDER);
  const bytes = new Map(
    [...order].reverse().map((source, at) => [source, Number(BigInt.asUintN(8, shown >> BigInt(8 * at)))]),
  );
  const byte = (source: string): number => bytes.get(source) ?? 0;
  return {
    id,
    flags: flags?.value ?? 0,
    value: value ?? byte("v"),
    worst: worst ?? byte("w"),
    threshold: thresh,
    raw: [..."543210"].reduce((sum, source) => sum * 256 + byte(source), 0),
    rawTop: byte("r"),
  };
}
