# What find_package(mts) and FetchContent give. It builds nothing, and needs none of the program's dependencies.
#
#   mts::adapter    the header mts_adapter.hpp
#   mts_add_check(NAME ADAPTER target CONFIG file [OPTIONS word...])
#                   a test that holds the engine to the config. The options go to `mts check`.
#   MTS_PROGRAM     the program that those tests run [the one beside this file, or else the one on PATH]
if(NOT TARGET mts::adapter)
    add_library(mts::adapter INTERFACE IMPORTED GLOBAL)
    target_include_directories(mts::adapter INTERFACE "${CMAKE_CURRENT_LIST_DIR}")
    target_compile_features(mts::adapter INTERFACE cxx_std_17)
endif()
find_program(MTS_PROGRAM mts HINTS "${CMAKE_CURRENT_LIST_DIR}/../../../../bin" "${CMAKE_CURRENT_LIST_DIR}/../.."
             "${CMAKE_CURRENT_LIST_DIR}/../../build")

function(mts_add_check name)
    cmake_parse_arguments(PARSE_ARGV 1 check "" "ADAPTER;CONFIG" "OPTIONS")
    if(NOT check_ADAPTER OR NOT check_CONFIG OR check_UNPARSED_ARGUMENTS)
        message(FATAL_ERROR "usage: mts_add_check(NAME ADAPTER target CONFIG file [OPTIONS word...])")
    endif()
    get_filename_component(config "${check_CONFIG}" ABSOLUTE)
    set(program "${MTS_PROGRAM}")
    if(NOT program)
        message(STATUS "mts was not found, so the test ${name} fails unless it is on PATH by then")
        set(program mts)
    endif()
    # mts gives the command to a shell. From the adapter's own folder, no part of its path needs quoting.
    set(adapter "$<IF:$<PLATFORM_ID:Windows>,.\\,./>$<TARGET_FILE_NAME:${check_ADAPTER}>")
    add_test(NAME "${name}" WORKING_DIRECTORY "$<TARGET_FILE_DIR:${check_ADAPTER}>"
             COMMAND "${program}" check --config "${config}" --renderer "${adapter}" --own-camera ${check_OPTIONS})
endfunction()
