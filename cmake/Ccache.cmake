# Uses ccache where it is installed. Set CCACHE_DISABLE=1 to build without it.
find_program(CCACHE ccache)
if(CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER AND CMAKE_HOST_UNIX)
    # With relative paths, one clone can use what another has compiled. A miss then takes no extra pass of the
    # preprocessor. The rest is for precompiled headers.
    foreach(language IN ITEMS C CXX)
        set(CMAKE_${language}_COMPILER_LAUNCHER env "CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}" CCACHE_DEPEND=1
            CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime "${CCACHE}")
    endforeach()
endif()
