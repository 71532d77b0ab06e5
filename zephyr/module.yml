name: lumiwire
build:
  cmake: zephyr
  kconfig: zephyr/Kconfig
