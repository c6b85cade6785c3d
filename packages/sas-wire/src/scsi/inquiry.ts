import { getAscii, getByte, setAscii, setBe16 } from "../bytes.js";
import { invalidCdbField, type ScsiReply } from "./sense-conditions.js";
import { buildVpdPage, VpdPage } from "./vpd.js";

/** Peripheral device types. NO_UNIT includes the qualifier that says that nothing can be at this LUN. */
export const PeripheralType = { DISK: 0x00, CD_DVD: 0x05, ENCLOSURE: 0x0d, ZONED_DISK: 0x14, NO_UNIT: 0x7f } as const;

/** Version descriptors: the standards that a device claims. */
export const VersionDescriptor = {
  SAM_5: 0x00a0,
  SPC_4: 0x0460,
  SBC_3: 0x04c0,
  ISCSI: 0x0960,
  SAS_2: 0x0c20,
  ATA8_ACS: 0x1623,
  SAT_3: 0x1ee0,
} as const;

/** Who a device says that it is. */
export interface InquiryIdentity {
  readonly deviceType: number;
  readonly vendor: string;
  readonly product: string;
  readonly revision: string;
}

/** The standard INQUIRY data. */
export interface StandardInquiry extends InquiryIdentity {
  readonly removable?: boolean;
  /** At most eight. */
  readonly versions?: readonly number[];
}

/** What a device answers to INQUIRY, built on demand. Page 00h is made from the keys of `pages`. */
export interface InquirySource<Device> {
  standard(device: Device): StandardInquiry;
  /** A builder gives undefined for a page that this device lacks. */
  readonly pages: Readonly<Record<number, (device: Device) => Uint8Array | undefined>>;
}

const STANDARD_BYTES = 96;
const VERSION_SPC_4 = 0x06;
const RESPONSE_DATA_FORMAT = 0x02;
const REMOVABLE = 0x80;
const ENCLOSURE_SERVICES = 0x40;
const COMMAND_QUEUING = 0x02;

/** Encodes the standard INQUIRY data of an SPC-4 device. */
export function buildInquiry(inquiry: StandardInquiry): Uint8Array {
  const bytes = new Uint8Array(STANDARD_BYTES);
  bytes.set([inquiry.deviceType, inquiry.removable ? REMOVABLE : 0, VERSION_SPC_4, RESPONSE_DATA_FORMAT]);
  bytes[4] = STANDARD_BYTES - 5;
  // Linux attaches to an enclosure without this bit, and then ignores it.
  if (inquiry.deviceType === PeripheralType.ENCLOSURE) bytes[6] = ENCLOSURE_SERVICES;
  bytes[7] = COMMAND_QUEUING;
  setAscii(bytes, 8, 8, inquiry.vendor);
  setAscii(bytes, 16, 16, inquiry.product);
  setAscii(bytes, 32, 4, inquiry.revision);
  for (const [index, version] of (inquiry.versions ?? []).slice(0, 8).entries())
    setBe16(bytes, 58 + 2 * index, version);
  return bytes;
}

/** Decodes the standard INQUIRY data. */
export function parseInquiry(bytes: Uint8Array): InquiryIdentity {
  return {
    deviceType: getByte(bytes, 0) & 0x1f,
    vendor: getAscii(bytes, 8, 8),
    product: getAscii(bytes, 16, 16),
    revision: getAscii(bytes, 32, 4),
  };
}

/** The VPD page that an INQUIRY asks for; undefined if it asks for the standard data. */
export function inquiryVpdPage(cdb: Uint8Array): number | undefined {
  return getByte(cdb, 1) & 0x01 ? getByte(cdb, 2) : undefined;
}

/** Answers INQUIRY. The list of supported pages cannot disagree with the pages that answer. */
export function answerInquiry<Device>(cdb: Uint8Array, source: InquirySource<Device>, device: Device): ScsiReply {
  const standard = source.standard(device);
  const code = inquiryVpdPage(cdb);
  if (code === undefined) return getByte(cdb, 2) === 0 ? buildInquiry(standard) : invalidCdbField(2);
  const page = code === VpdPage.SUPPORTED_PAGES ? supportedPages(source, device) : source.pages[code]?.(device);
  if (!page) return invalidCdbField(2);
  page[0] = standard.deviceType;
  return page;
}

function supportedPages<Device>({ pages }: InquirySource<Device>, device: Device): Uint8Array {
  // Integer keys are listed in ascending order, as the page requires.
  const codes = Object.keys(pages)
    .map(Number)
    .filter((code) => pages[code]?.(device));
  return buildVpdPage(VpdPage.SUPPORTED_PAGES, [VpdPage.SUPPORTED_PAGES, ...codes]);
}
