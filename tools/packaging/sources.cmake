# LUMIWIRE_ROOT and LUMIWIRE_SOURCES, for plain CMake, Zephyr and ESP-IDF alike.
# A folder that a copy lacks is simply left out.

get_filename_component(LUMIWIRE_ROOT "${CMAKE_CURRENT_LIST_DIR}/../.." ABSOLUTE)
set(patterns lumicore lumibus vsb i2cmap)
if(NOT CMAKE_SIZEOF_VOID_P EQUAL 2) # Its decoder does not fit a 16-bit address space.
  list(APPEND patterns lumisniff)
endif()
# The root is no pattern, whatever characters it has.
string(REGEX REPLACE "([][*?])" "[\\1]" root_pattern "${LUMIWIRE_ROOT}")
list(TRANSFORM patterns PREPEND "${root_pattern}/")
list(TRANSFORM patterns APPEND "/*.c")

if(CMAKE_SCRIPT_MODE_FILE) # ESP-IDF's first pass, in which CONFIGURE_DEPENDS is an error.
  file(GLOB LUMIWIRE_SOURCES ${patterns})
else()
  file(GLOB LUMIWIRE_SOURCES CONFIGURE_DEPENDS ${patterns})
endif()
