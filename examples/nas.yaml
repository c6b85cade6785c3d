# A small NAS that fills both controllers. Everything is in RAM, which only written blocks use.
version: 1
devices:
  - { name: boot, type: sata-disk, size: 120GB, linkRate: 3 }
  - { name: journal, type: sas-disk, size: 400GB, blockSize: 4096, controller: 1, phy: 3 }
  - name: bay # bay0 to bay5
    type: sata-disk
    count: 6
    size: 20TB
    model: NAS ARCHIVE 20T
    serial: ZX100 # ZX1000 to ZX1005
    firmware: "0104"
    latencyMs: 8
