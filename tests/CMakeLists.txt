if(MTS_FUZZ)
    foreach(name IN ITEMS models parsers)
        add_executable(fuzz_${name} fuzz/${name}.cpp)
        target_link_libraries(fuzz_${name} PRIVATE mts_model mts_tables mts_options)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    endforeach()
    return()
endif()

add_executable(toy_renderer programs/toy_renderer.cpp)
target_link_libraries(toy_renderer PRIVATE glm::glm nlohmann_json::nlohmann_json mts_options)
set_target_properties(toy_renderer PROPERTIES UNITY_BUILD OFF)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${unit_sources})
mts_mark_unity_includes(unit_tests)
target_include_directories(unit_tests PRIVATE .)
target_compile_options(unit_tests PRIVATE -O0) # they build in half the time, and the work is in the libraries
target_link_libraries(unit_tests PRIVATE mts_scan_gl mts_report mts_options dep_uv glad GTest::gtest)
if(MTS_SOURCES)
    # RapidCheck is not cross-built. Its two files test the searches on fakes, and call nothing of the system's.
    set_source_files_properties(unit/bracket_test.cpp unit/worst_fight_test.cpp PROPERTIES HEADER_FILE_ONLY ON)
    return()
endif()

find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)
target_link_libraries(unit_tests PRIVATE rapidcheck)
# Each test is a process of its own, as tests with a GL context need.
gtest_discover_tests(unit_tests PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1 max_success=300" TIMEOUT 300)

add_executable(validate_safe programs/validate_safe.cpp)
target_link_libraries(validate_safe PRIVATE mts_runner mts_report mts_options)
add_test(NAME SafeGap.SurvivesFreshRandomTrials COMMAND validate_safe 1200 1 20)

add_executable(validate_surfaces programs/validate_surfaces.cpp)
target_link_libraries(validate_surfaces PRIVATE mts_runner mts_report mts_options)
add_test(NAME SafeGap.OnSurfacesSurvivesFreshViews COMMAND validate_surfaces 16 10000 1)

add_executable(validate_grid programs/validate_grid.cpp)
target_link_libraries(validate_grid PRIVATE mts_runner mts_report mts_options)

add_executable(bare_loop programs/bare_loop.cpp)
target_link_libraries(bare_loop PRIVATE mts_render mts_tables mts_options glad)

# Compiled in every test build, so that they are known to build and clang-tidy has their flags.
add_library(compiled_only OBJECT fuzz/models.cpp fuzz/parsers.cpp ../src/gl/no_egl.cpp ../src/model/no_assimp.cpp)
target_link_libraries(compiled_only PRIVATE mts_scan_gl mts_options)
target_compile_options(compiled_only PRIVATE -O0)
set_target_properties(validate_safe validate_surfaces validate_grid bare_loop compiled_only PROPERTIES UNITY_BUILD OFF)
