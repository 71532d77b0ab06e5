# .sr and .dsl are zip archives. libzip reads them, and zlib what is left of one that was cut off.

PACKAGES_all += libzip-dev zlib1g-dev
HOST_LIBS += -lzip -lz
PACKAGES_test += sigrok-cli
PACKAGES_bench += sigrok-cli
