# Generates the OpenGL and EGL loader, as the target glad.

# The Python that has glad need not be the first on PATH.
function(has_glad result python)
    execute_process(COMMAND "${python}" -c "import glad.generator" RESULT_VARIABLE failed ERROR_QUIET)
    if(failed)
        set(${result} FALSE PARENT_SCOPE)
    endif()
endfunction()
find_program(GLAD_PYTHON NAMES python3 python VALIDATOR has_glad REQUIRED)

set(glad_dir "${PROJECT_BINARY_DIR}/glad")
set(glad_sources "${glad_dir}/src/gl.c")
set(glad_apis "gl:core=4.5,gles2=3.0")
set(glad_extensions GL_ARB_clip_control GL_EXT_clip_control GL_ARB_conservative_depth GL_EXT_conservative_depth
    GL_ARB_robustness GL_EXT_robustness)
if(MTS_EGL)
    list(APPEND glad_sources "${glad_dir}/src/egl.c")
    string(APPEND glad_apis ",egl=1.5")
    list(APPEND glad_extensions EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_platform_base
         EGL_EXT_platform_device EGL_MESA_platform_surfaceless)
endif()
list(JOIN glad_extensions "," glad_extensions)
add_custom_command(
    OUTPUT ${glad_sources}
    COMMAND "${GLAD_PYTHON}" -m glad --quiet --reproducible --merge --out-path "${glad_dir}"
            --api "${glad_apis}" --extensions "${glad_extensions}" c 2> "${PROJECT_BINARY_DIR}/glad.log"
    COMMENT "Generating the OpenGL loader (messages in glad.log)"
    VERBATIM)
add_library(glad STATIC ${glad_sources})
target_include_directories(glad SYSTEM PUBLIC "${glad_dir}/include")
target_compile_definitions(glad PUBLIC GLFW_INCLUDE_NONE)
target_link_libraries(glad PRIVATE ${CMAKE_DL_LIBS})
