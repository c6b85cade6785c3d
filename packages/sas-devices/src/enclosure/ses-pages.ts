/** The diagnostic pages of SES-3, for an enclosure with no subenclosures, whose configuration never changes. */
import {
  getBe32,
  getByte,
  invalidParameterField,
  type SasAddress,
  SasDeviceType,
  SasProtocol,
  type SenseData,
  sasAddressBytes,
  setAscii,
  setBe16,
  setSasAddress,
} from "@scil/sas-wire";
import { type Element, ElementStatus, type Slot } from "./elements.js";

interface ElementGroup {
  readonly type: number;
  /** What one of its elements is called, before its number. */
  readonly label: string;
  readonly elements: readonly Element[];
}

export interface Chassis {
  /** The enclosure's logical identifier, which is its expander's address. */
  readonly address: SasAddress;
  readonly product: string;
  readonly slots: readonly Slot[];
  /** The slots come first. */
  readonly groups: readonly ElementGroup[];
  /** Whether element indexes count each group's overall element. */
  readonly eiioe: boolean;
}

export const SesPage = {
  SUPPORTED: 0x00,
  CONFIGURATION: 0x01,
  STATUS: 0x02,
  DESCRIPTORS: 0x07,
  ADDITIONAL: 0x0a,
} as const;

const GENERATION = [0, 0, 0, 0];
const ELEMENT_BYTES = 4;
const SELECT = 0x80;
const Summary = { CRITICAL: 0x02, NONCRITICAL: 0x04 } as const;

function page(code: number, payload: readonly number[], flags = 0): Uint8Array {
  const bytes = Uint8Array.from([code, flags, 0, 0, ...payload]);
  setBe16(bytes, 2, payload.length);
  return bytes;
}

function ascii(text: string, length = text.length): number[] {
  const bytes = new Uint8Array(length);
  setAscii(bytes, 0, length, text);
  return [...bytes];
}

function configuration({ address, product, groups }: Chassis): Uint8Array {
  const enclosure = [...sasAddressBytes(address), ...ascii("SCIL", 8), ...ascii(product, 16), ...ascii("0001")];
  const oneProcessOfOne = 0x11;
  const headers = groups.flatMap(({ type, elements, label }) => [type, elements.length, 0, label.length]);
  const texts = groups.flatMap(({ label }) => ascii(label));
  return page(SesPage.CONFIGURATION, [
    ...GENERATION,
    oneProcessOfOne,
    0,
    groups.length,
    enclosure.length,
    ...enclosure,
    ...headers,
    ...texts,
  ]);
}

function status({ groups }: Chassis): Uint8Array {
  const statuses = groups.flatMap(({ elements }) => [[0, 0, 0, 0], ...elements.map((element) => element.status())]);
  const any = (code: number): boolean => statuses.some(([first = 0]) => (first & 0x0f) === code);
  const summary =
    (any(ElementStatus.CRITICAL) ? Summary.CRITICAL : 0) | (any(ElementStatus.NONCRITICAL) ? Summary.NONCRITICAL : 0);
  return page(SesPage.STATUS, [...GENERATION, ...statuses.flat()], summary);
}

function descriptors({ groups }: Chassis): Uint8Array {
  const texts = groups.flatMap(({ label, elements }) => [
    label,
    ...elements.map((_, index) => `${label} ${String(index).padStart(2, "0")}`),
  ]);
  return page(SesPage.DESCRIPTORS, [...GENERATION, ...texts.flatMap((text) => [0, 0, 0, text.length, ...ascii(text)])]);
}

function additional({ slots, address, eiioe }: Chassis): Uint8Array {
  const sasWithIndex = 0x16;
  const described = slots.flatMap(({ bay: { attached } }, index) => {
    const bytes = new Uint8Array(36);
    bytes.set([sasWithIndex, bytes.length - 2, Number(eiioe), index + Number(eiioe), 1, 0, 0, index]);
    if (attached) {
      // SES gives a SATA device no device type, only its own bit among the targets.
      bytes.set(
        attached.sata ? [0, 0, 0, SasProtocol.SATA] : [SasDeviceType.END_DEVICE << 4, 0, 0, SasProtocol.SSP],
        8,
      );
      setSasAddress(bytes, 12, address);
      setSasAddress(bytes, 20, attached.sasAddress);
      bytes[28] = attached.phy;
    }
    return [...bytes];
  });
  return page(SesPage.ADDITIONAL, [...GENERATION, ...described]);
}

const PAGES = new Map<number, (chassis: Chassis) => Uint8Array>([
  [SesPage.SUPPORTED, () => page(SesPage.SUPPORTED, Object.values(SesPage))],
  [SesPage.CONFIGURATION, configuration],
  [SesPage.STATUS, status],
  [SesPage.DESCRIPTORS, descriptors],
  [SesPage.ADDITIONAL, additional],
]);

export function readSesPage(chassis: Chassis, code: number): Uint8Array | undefined {
  return PAGES.get(code)?.(chassis);
}

/** Carries out an Enclosure Control page, or says what is wrong with it. */
export function applyControlPage({ groups }: Chassis, bytes: Uint8Array): SenseData | undefined {
  if (getByte(bytes, 0) !== SesPage.STATUS) return invalidParameterField(0);
  if (getBe32(bytes, 4) !== 0) return invalidParameterField(4);
  let at = 8;
  const next = (): Uint8Array | undefined => {
    const control = bytes.subarray(at, at + ELEMENT_BYTES);
    at += ELEMENT_BYTES;
    return control.length === ELEMENT_BYTES && getByte(control, 0) & SELECT ? control : undefined;
  };
  for (const { elements } of groups) {
    const overall = next();
    for (const element of elements) {
      const control = next() ?? overall;
      if (control) element.control(control);
    }
  }
  return undefined;
}
