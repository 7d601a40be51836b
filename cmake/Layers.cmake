# Parsing headers and instantiating their templates again for each file would be most of the build. So the common ones
# are precompiled, and a folder's files are compiled as one. To find missing includes, clang-tidy does without the
# first, and scripts/checks/compile-with-libc++ without the second.
option(CMAKE_UNITY_BUILD "Compile each folder's files together" ON)
option(MTS_FEW_UNITS "Compile nearly all folders together: quickest from nothing, and slowest after an edit" OFF)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
function(mts_mark_unity_includes target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD_CODE_BEFORE_INCLUDE
                          "// NOLINTNEXTLINE(bugprone-suspicious-include)")
endfunction()

file(CONFIGURE OUTPUT common_headers.cpp CONTENT "")
add_library(mts_common_headers OBJECT "${PROJECT_BINARY_DIR}/common_headers.cpp")
target_link_libraries(mts_common_headers PRIVATE mts_flags fmt::fmt glm::glm)
target_precompile_headers(mts_common_headers PRIVATE <algorithm> <any> <array> <chrono> <cmath> <functional> <list> <map>
                          <memory> <optional> <set> <span> <string> <unordered_map> <variant> <vector> <fmt/format.h>
                          <glm/glm.hpp>)

if(MTS_FEW_UNITS)
    add_library(mts_all STATIC)
    mts_mark_unity_includes(mts_all)
    set_target_properties(mts_all PROPERTIES UNITY_BUILD_MODE GROUP)
    target_include_directories(mts_all PUBLIC "${PROJECT_SOURCE_DIR}/src")
endif()

# Each folder of src is a library that can include only the folders it names in USES, and theirs.
# It gets an include directory of its own with one link in it, so any other include fails to compile.
# Next to none of a run's time is spent in a COLD one, which is optimised less and builds in half the time.
function(mts_layer name)
    cmake_parse_arguments(PARSE_ARGV 1 layer "COLD" "" "USES;PUBLIC;PRIVATE;EXCLUDE")
    file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/${name}/*.cpp")
    foreach(file IN LISTS layer_EXCLUDE)
        list(REMOVE_ITEM sources "${PROJECT_SOURCE_DIR}/src/${name}/${file}")
    endforeach()
    if(MTS_FEW_UNITS)
        # These two include windows.h, whose macros, such as near and far, would reach the others.
        string(REGEX MATCH "^(platform|gl)$" group "${name}")
        set_source_files_properties(${sources} PROPERTIES UNITY_GROUP "src${group}")
        target_sources(mts_all PRIVATE ${sources})
        target_link_libraries(mts_all PUBLIC ${layer_PUBLIC} PRIVATE mts_flags ${layer_PRIVATE})
        add_library(mts_${name} ALIAS mts_all)
        return()
    endif()
    set(view "${PROJECT_BINARY_DIR}/include/${name}")
    file(MAKE_DIRECTORY "${view}")
    file(CREATE_LINK "${PROJECT_SOURCE_DIR}/src/${name}" "${view}/${name}" SYMBOLIC RESULT linked)
    if(NOT linked EQUAL 0)
        set(view "${PROJECT_SOURCE_DIR}/src") # a file system without links builds, unchecked
    endif()
    list(TRANSFORM layer_USES PREPEND mts_)
    add_library(mts_${name} STATIC ${sources})
    mts_mark_unity_includes(mts_${name})
    target_precompile_headers(mts_${name} REUSE_FROM mts_common_headers)
    target_include_directories(mts_${name} PUBLIC "${view}")
    target_link_libraries(mts_${name} PUBLIC ${layer_USES} ${layer_PUBLIC} PRIVATE mts_flags ${layer_PRIVATE})
    if(layer_COLD)
        target_compile_options(mts_${name} PRIVATE $<$<AND:$<CONFIG:Release>,$<NOT:$<BOOL:${MSVC}>>>:-O1>)
    endif()
endfunction()
