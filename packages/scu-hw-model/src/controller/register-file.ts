/** Registers that hold what was written. Beyond the end they read as zero. */
export class RegisterFile {
  private readonly dwords: Uint32Array;

  constructor(sizeBytes: number) {
    this.dwords = new Uint32Array(sizeBytes / 4);
  }

  get(offset: number): number {
    return this.dwords[offset >>> 2] ?? 0;
  }

  set(offset: number, value: number): void {
    this.dwords[offset >>> 2] = value;
  }

  has(offset: number, bits: number): boolean {
    return (this.get(offset) & bits) !== 0;
  }

  clear(): void {
    this.dwords.fill(0);
  }
}
