cmake_minimum_required(VERSION 3.16)
project(example_engine LANGUAGES CXX)

# The engine. On Debian it needs libvulkan-dev and glslang-tools, and mesa-vulkan-drivers if there is no GPU.
find_package(Vulkan REQUIRED)
find_program(GLSLANG glslangValidator REQUIRED)
foreach(stage IN ITEMS vert frag)
    add_custom_command(OUTPUT flat_${stage}.h DEPENDS flat.${stage} VERBATIM
                       COMMAND "${GLSLANG}" --quiet -V --vn flat_${stage} -o flat_${stage}.h "${PROJECT_SOURCE_DIR}/flat.${stage}")
endforeach()
add_library(engine STATIC engine.cpp flat_vert.h flat_frag.h)
target_compile_features(engine PUBLIC cxx_std_17)
target_include_directories(engine SYSTEM PRIVATE "${PROJECT_BINARY_DIR}")
target_link_libraries(engine PUBLIC Vulkan::Vulkan)

# Its gate.
find_package(mts REQUIRED)
add_executable(adapter adapter.cpp)
target_link_libraries(adapter PRIVATE engine mts::adapter)
enable_testing()
mts_add_check(depth ADAPTER adapter CONFIG gate.toml)
