# A shelf cabled to both controllers. The host sees each disk twice: as disk0 and disk0-b, and so on.
version: 1
devices:
  - name: shelf
    type: expander
    width: 4
    enclosure: true
    dualPath: true
    devices:
      - { name: disk, type: sas-disk, count: 24, size: 1.8TB }
