if(CONFIG_LUMIWIRE)
  include("${CMAKE_CURRENT_LIST_DIR}/../tools/packaging/sources.cmake")
  zephyr_include_directories("${LUMIWIRE_ROOT}")
  zephyr_library_named(lumiwire)
  zephyr_library_sources(${LUMIWIRE_SOURCES})
  zephyr_library_compile_options(-std=c11) # Older releases default to C99.
endif()
