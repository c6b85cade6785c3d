# A disk is pulled with commands in flight. Its neighbour carries on, and it comes back with its flushed data.
hardwareDelayMs: 1
topology:
  devices:
    - name: shelf
      type: expander
      devices:
        - { name: bay, type: sas-disk, size: 600GB, count: 2, latencyMs: 20 }
steps:
  - { do: write, device: bay0, blocks: 64 }
  - { do: flush, device: bay0 }
  - { at: 1000, do: read, device: bay0, blocks: 64, expect: gone }
  - { at: 1000, do: write, device: bay0, lba: 64, blocks: 64, expect: gone }
  - { at: 1000, do: write, device: bay1, blocks: 64 }
  - { at: 1005, do: pull, device: bay0 }
  - { do: check, device: bay0, present: false }
  - { do: insert, device: bay0 }
  - { do: verify }
