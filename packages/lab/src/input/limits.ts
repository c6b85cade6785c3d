/** The bounds on every file that a user writes. */
export const LIMITS = {
  fileBytes: 1024 * 1024,
  /** Lists and mappings inside one another. */
  nesting: 32,
  aliases: 4096,
  /** Keys and values, counting what each alias stands for. */
  values: 200_000,
  devices: 8192,
  steps: 10_000,
  /** Expanders, one behind another. */
  cascade: 12,
  nameLength: 63,
} as const;
