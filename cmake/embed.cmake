# Run with -P. Writes OUTPUT, a C++ file that holds each of FILES under its path from ROOT,
# or under its bare name if it lies elsewhere.
# As arrays of characters, since Visual Studio limits the length of a string.
set(arrays "")
set(entries "")
set(count 0)
foreach(file IN LISTS FILES)
    file(RELATIVE_PATH name "${ROOT}" "${file}")
    if(name MATCHES "^(\\.\\.|node_modules)" OR IS_ABSOLUTE "${name}")
        get_filename_component(name "${file}" NAME)
    endif()
    file(READ "${file}" hex HEX)
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," characters "${hex}")
    math(EXPR count "${count} + 1")
    string(APPEND arrays "static const char file_${count}[] = {${characters}};\n")
    string(APPEND entries "        {\"${name}\", {file_${count}, sizeof file_${count}}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"core/embedded.hpp\"
${arrays}
const std::map<std::string_view, std::string_view>& mts::embedded_files() {
    static const std::map<std::string_view, std::string_view> files = {
${entries}    };
    return files;
}
")
