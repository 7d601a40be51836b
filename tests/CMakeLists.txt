if(MTS_FUZZ)
    foreach(name IN ITEMS models parsers)
        add_executable(fuzz_${name} fuzz/${name}.cpp)
        target_link_libraries(fuzz_${name} PRIVATE mts_model mts_options mts_tables mts_flags)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    endforeach()
    return()
endif()

add_executable(toy_renderer renderers/toy_renderer.cpp)
target_link_libraries(toy_renderer PRIVATE glm::glm nlohmann_json::nlohmann_json mts_flags)
target_compile_options(toy_renderer PRIVATE -O1)
set_target_properties(toy_renderer PROPERTIES UNITY_BUILD OFF)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit_sources})
mts_mark_unity_includes(unit_tests)
target_include_directories(unit_tests PRIVATE .)
target_compile_options(unit_tests PRIVATE -O0) # they build in half the time, and the work is in the libraries
target_link_libraries(unit_tests PRIVATE mts_scan_gl mts_report mts_options mts_flags dep_uv glad GTest::gtest)
if(MTS_SOURCES)
    # The cross-build leaves out the rules that are tested on fakes, since those call nothing of the system's.
    list(FILTER unit_sources EXCLUDE REGEX "/(depth|matrix|render|text|workers)_test.cpp$")
    set_source_files_properties(${unit_sources} PROPERTIES HEADER_FILE_ONLY ON)
    return()
endif()

find_package(OpenGL REQUIRED COMPONENTS OpenGL EGL)
include(../adapters/cpp/mtsConfig.cmake)
add_executable(gl_engine renderers/gl_engine.cpp)
target_link_libraries(gl_engine PRIVATE mts::adapter OpenGL::OpenGL OpenGL::EGL mts_flags)
target_compile_options(gl_engine PRIVATE -O1)
set_target_properties(gl_engine PROPERTIES UNITY_BUILD OFF CXX_STANDARD 17)

find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)
target_link_libraries(unit_tests PRIVATE rapidcheck)
# Each test is a process of its own, as tests with a GL context need.
gtest_discover_tests(unit_tests PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1 max_success=300" TIMEOUT 300)

# These are here only so that clang-tidy has their flags, and finds what would not compile.
add_library(linted_only OBJECT fuzz/models.cpp fuzz/parsers.cpp ../src/gl/no_egl.cpp ../src/model/no_assimp.cpp)
target_link_libraries(linted_only PRIVATE mts_scan_gl mts_options mts_flags)
set_target_properties(linted_only PROPERTIES UNITY_BUILD OFF EXCLUDE_FROM_ALL ON)
