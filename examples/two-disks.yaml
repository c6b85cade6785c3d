# A SATA and a SAS disk whose data outlives the lab. The images are created, sparse, beside this file.
version: 1
devices:
  - { name: sata, type: sata-disk, size: 1GiB, image: sata.img }
  - { name: sas, type: sas-disk, size: 1GiB, image: sas.img }
