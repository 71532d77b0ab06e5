# The hex reader is tested on what the real dump tools write.
PACKAGES_test += xxd bsdextrautils
