# Stands in for the commands of ESP-IDF and Zephyr, and prints the sources that each is handed.
# It shows that our side runs and names the right files, not that those frameworks accept it.
cmake_minimum_required(VERSION 3.16)

function(show framework)
  foreach(source IN LISTS ARGN)
    file(RELATIVE_PATH source "${ROOT}" "${source}")
    message("${framework} ${source}")
  endforeach()
endfunction()

function(idf_component_register)
  cmake_parse_arguments(given "" "" "SRCS;INCLUDE_DIRS" ${ARGN})
  show(esp-idf ${given_SRCS})
endfunction()
set(ESP_PLATFORM 1)
include("${ROOT}/CMakeLists.txt")

function(zephyr_include_directories)
endfunction()
function(zephyr_library_named)
endfunction()
function(zephyr_library_compile_options)
endfunction()
function(zephyr_library_sources)
  show(zephyr ${ARGN})
endfunction()
set(CONFIG_LUMIWIRE y)
include("${ROOT}/zephyr/CMakeLists.txt")
