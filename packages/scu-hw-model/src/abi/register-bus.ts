/** The two memory BARs of the PCI function. Offsets are in bytes, and values are unsigned. */
export interface RegisterBus {
  read32(bar: 0 | 2, offset: number): number;
  write32(bar: 0 | 2, offset: number, value: number): void;
}

/** The BAR of the system management unit: posts, interrupts and the completion queue. */
export const SMU_BAR = 0;
/** The BAR of the storage controller unit: phys, schedulers and unsolicited frames. */
export const SCU_BAR = 2;

/** One controller's share of SMU_BAR. The second controller's registers follow the first's. */
export const SMU_STRIDE = 0x4000;
/** One controller's share of SCU_BAR. */
export const SCU_STRIDE = 0x400000;

/** Phys in one controller. */
export const PHY_COUNT = 4;
/** Logical ports in one controller. */
export const PORT_COUNT = 4;

/** What PCI returns for a read that nothing claims. */
export const UNCLAIMED = 0xffffffff;
