# The scripts that run these build them.
foreach(name IN ITEMS validate_safe validate_surfaces validate_grid bare_loop)
    add_executable(${name} ${name}.cpp)
    target_link_libraries(${name} PRIVATE mts_runner mts_report mts_flags glad)
    target_include_directories(${name} PRIVATE ../tests)
    target_compile_options(${name} PRIVATE -O1)
    target_precompile_headers(${name} REUSE_FROM mts_common_headers)
    set_target_properties(${name} PROPERTIES UNITY_BUILD OFF EXCLUDE_FROM_ALL ON)
endforeach()
